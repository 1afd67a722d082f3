// SPDX-License-Identifier: GPL-2.0
/* V4L2's macros and inline functions, and the fields that not every kernel has. */

#include <linux/slab.h>

#include "shims.h"

bool ctl_sen_media_pad_is_streaming(const struct media_pad *pad)
{
	/* A pipeline may start or stop meanwhile, and either answer will do. */
	return data_race(media_pad_is_streaming(pad));
}

void ctl_sen_v4l2_subdev_notify(struct v4l2_subdev *sd, struct v4l2_event *event)
{
	v4l2_subdev_notify(sd, V4L2_DEVICE_NOTIFY_EVENT, event);
}

/*
 * A user's file handle takes a control handler's lock inside subscribe_lock.
 * The module's own handle, which subscribes to no control, is closed under a
 * control handler's lock.
 */
void ctl_sen_fh_set_lock_class(struct v4l2_fh *fh)
{
	mutex_init(&fh->subscribe_lock);
}

#ifndef ctl_sen_mbus_config_set_link_freq
void ctl_sen_mbus_config_set_link_freq(struct v4l2_mbus_config *config, u64 hz)
{
	config->link_freq = hz;
}
#endif

#ifndef ctl_sen_subdev_finalize
int ctl_sen_subdev_finalize(struct v4l2_subdev *sd, const struct v4l2_subdev_internal_ops *internal,
			    const struct media_entity_operations *entity, const char *name,
			    struct lock_class_key *key)
{
	sd->internal_ops = internal;
	sd->entity.ops = entity;
	sd->state_lock = sd->ctrl_handler->lock;

	return __v4l2_subdev_init_finalize(sd, name, key);
}

struct v4l2_subdev_state *ctl_sen_subdev_active_state(struct v4l2_subdev *sd)
{
	return sd->active_state;
}

bool ctl_sen_subdev_has_streams(struct v4l2_subdev *sd)
{
	return sd->flags & V4L2_SUBDEV_FL_STREAMS;
}

void ctl_sen_subdev_forget_streams(struct v4l2_subdev *sd)
{
	sd->s_stream_enabled = false;
	sd->enabled_pads = 0;
}

int ctl_sen_call_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_format *format)
{
	return v4l2_subdev_call_state_active(sd, pad, get_fmt, format);
}

int ctl_sen_call_get_frame_desc(struct v4l2_subdev *sd, unsigned int pad,
				struct v4l2_mbus_frame_desc *desc)
{
	return v4l2_subdev_call(sd, pad, get_frame_desc, pad, desc);
}

int ctl_sen_call_get_frame_interval(struct v4l2_subdev *sd,
				    struct v4l2_subdev_frame_interval *interval)
{
	return v4l2_subdev_call_state_active(sd, pad, get_frame_interval, interval);
}
#endif

#ifndef ctl_sen_async_withdraw
void ctl_sen_async_withdraw(struct v4l2_async_connection *connection)
{
	list_del(&connection->asc_entry);
	fwnode_handle_put(connection->match.fwnode);
	kfree(connection);
}

bool ctl_sen_async_is_connected(struct v4l2_subdev *sd)
{
	return !list_empty(&sd->asc_list);
}
#endif
