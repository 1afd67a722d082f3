/* SPDX-License-Identifier: GPL-2.0 */
/*
 * V4L2's macros and inline functions, and the fields that not every kernel has.
 * A build for another kernel replaces a group of these by defining the name that it tests.
 */

#ifndef CTL_SEN_V4L2_SHIMS_H
#define CTL_SEN_V4L2_SHIMS_H

#include <media/mipi-csi2.h>
#include <media/v4l2-async.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-dv-timings.h>
#include <media/v4l2-event.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-subdev.h>

bool ctl_sen_media_pad_is_streaming(const struct media_pad *pad);
void ctl_sen_v4l2_subdev_notify(struct v4l2_subdev *sd, struct v4l2_event *event);

/* Gives the lock of a handle that the module has made for itself a class of its own. */
void ctl_sen_fh_set_lock_class(struct v4l2_fh *fh);

#ifndef ctl_sen_mbus_config_set_link_freq
void ctl_sen_mbus_config_set_link_freq(struct v4l2_mbus_config *config, u64 hz);
#endif

#ifndef ctl_sen_subdev_finalize
/* Sets the remaining tables, and makes the active state under the control handler's lock. */
int ctl_sen_subdev_finalize(struct v4l2_subdev *sd, const struct v4l2_subdev_internal_ops *internal,
			    const struct media_entity_operations *entity, const char *name,
			    struct lock_class_key *key);
struct v4l2_subdev_state *ctl_sen_subdev_active_state(struct v4l2_subdev *sd);
bool ctl_sen_subdev_has_streams(struct v4l2_subdev *sd);

/* Clears what the core remembers of a receiver that left without stopping the subdevice. */
void ctl_sen_subdev_forget_streams(struct v4l2_subdev *sd);

/* v4l2_subdev_call() on the active state, for each operation that is needed */
int ctl_sen_call_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_format *format);
int ctl_sen_call_get_frame_desc(struct v4l2_subdev *sd, unsigned int pad,
				struct v4l2_mbus_frame_desc *desc);
int ctl_sen_call_get_frame_interval(struct v4l2_subdev *sd,
				    struct v4l2_subdev_frame_interval *interval);
#endif

/* These need the async core's list_lock. */
#ifndef ctl_sen_async_withdraw
/* Frees a connection that is waiting, for which the core has no call. */
void ctl_sen_async_withdraw(struct v4l2_async_connection *connection);
bool ctl_sen_async_is_connected(struct v4l2_subdev *sd);
#endif

#endif /* CTL_SEN_V4L2_SHIMS_H */
