/* SPDX-License-Identifier: GPL-2.0 */
/* Binding subdevices to receivers. */

#ifndef CTL_SEN_COMPAT_ASYNC_H
#define CTL_SEN_COMPAT_ASYNC_H

#include <media/v4l2-async.h>
#include <media/v4l2-fwnode.h>

#ifdef CTL_SEN_LACKS_SUBDEV_OWNER
int __v4l2_async_register_subdev(struct v4l2_subdev *sd, struct module *module);
#endif

#ifdef CTL_SEN_LACKS_SENSOR_OWNER
int __v4l2_async_register_subdev_sensor(struct v4l2_subdev *sd, struct module *module);
#endif

/*
 * The older core binds a subdevice once, and reads a notifier's sources only when that is
 * registered. These are its structures under the newer names, as async.c asserts.
 */
#ifdef CTL_SEN_LACKS_CONNECTIONS
struct backport_v4l2_async_connection {
	struct {
		enum v4l2_async_match_type type;
		union {
			struct fwnode_handle *fwnode;
			struct {
				int adapter_id;
			} i2c;
			u8 others[sizeof_field(struct v4l2_async_subdev, match)];
		};
	} match;
	struct list_head asc_entry;
	struct list_head all_entry;
	struct backport_v4l2_async_notifier *notifier;
};

struct backport_v4l2_async_notifier_operations {
	int (*bound)(struct backport_v4l2_async_notifier *notifier, struct v4l2_subdev *sd,
		     struct backport_v4l2_async_connection *connection);
	int (*complete)(struct backport_v4l2_async_notifier *notifier);
	void (*unbind)(struct backport_v4l2_async_notifier *notifier, struct v4l2_subdev *sd,
		       struct backport_v4l2_async_connection *connection);
	void (*destroy)(struct backport_v4l2_async_connection *connection);
};

struct backport_v4l2_async_notifier {
	const struct backport_v4l2_async_notifier_operations *ops;
	struct v4l2_device *v4l2_dev;
	struct v4l2_subdev *sd;
	struct backport_v4l2_async_notifier *parent;
	struct list_head all_list;
	struct list_head waiting_list;
	u8 others[sizeof(struct v4l2_async_notifier) - offsetof(struct v4l2_async_notifier, done)];
};

enum backport_v4l2_async_match_type {
	V4L2_ASYNC_MATCH_TYPE_I2C = V4L2_ASYNC_MATCH_I2C,
};

void v4l2_async_subdev_nf_init(struct backport_v4l2_async_notifier *notifier,
			       struct v4l2_subdev *sd);
int backport_v4l2_async_nf_register(struct backport_v4l2_async_notifier *notifier);
void backport_v4l2_async_nf_unregister(struct backport_v4l2_async_notifier *notifier);
void backport_v4l2_async_nf_cleanup(struct backport_v4l2_async_notifier *notifier);
struct backport_v4l2_async_connection *
backport___v4l2_async_nf_add_fwnode(struct backport_v4l2_async_notifier *notifier,
				    struct fwnode_handle *node, unsigned int size);

#define ctl_sen_async_withdraw ctl_sen_async_withdraw
void ctl_sen_async_withdraw(struct backport_v4l2_async_connection *connection);
bool ctl_sen_async_is_connected(struct v4l2_subdev *sd);

void ctl_sen_async_await_again(struct backport_v4l2_async_notifier *notifier);
#endif

#endif /* CTL_SEN_COMPAT_ASYNC_H */
