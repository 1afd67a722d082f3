// SPDX-License-Identifier: GPL-2.0
/* Binding subdevices to receivers. */

#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <media/v4l2-device.h>

#include "compat.h"

#ifdef CTL_SEN_LACKS_NF_NAMES
#define v4l2_async_nf_init		v4l2_async_notifier_init
#define v4l2_async_nf_register		v4l2_async_notifier_register
#define v4l2_async_nf_unregister	v4l2_async_notifier_unregister
#define v4l2_async_nf_cleanup		v4l2_async_notifier_cleanup
#define v4l2_async_subdev_nf_register	v4l2_async_subdev_notifier_register
#endif

#ifndef CTL_SEN_LACKS_SENSOR_COMMON
#define v4l2_async_register_subdev_sensor v4l2_async_register_subdev_sensor_common
#endif

/*
 * Some kernels make v4l2_fwnode.ko the owner of each sensor that it registers,
 * so that an open node would not pin this module. That helper only adds the
 * sensor's lens and LEDs, so a sensor without them bypasses it. A sensor that
 * has any keeps this module loaded for good.
 */
#ifdef CTL_SEN_LACKS_SENSOR_OWNER
int __v4l2_async_register_subdev_sensor(struct v4l2_subdev *sd, struct module *module)
{
	int error;

	if (!device_property_present(sd->dev, "lens-focus") &&
	    !device_property_present(sd->dev, "flash-leds") &&
	    !device_property_present(sd->dev, "leds"))
		return __v4l2_async_register_subdev(sd, module);

	sd->owner = module;
	error = v4l2_async_register_subdev_sensor(sd);
	if (sd->owner != module && !error)
		__module_get(module);

	return error;
}
#endif

#ifdef CTL_SEN_LACKS_SUBDEV_OWNER
/* Counts the endpoints of source pads that lead to an enabled device. */
static unsigned int count_outputs(struct v4l2_subdev *sd)
{
	struct fwnode_handle *endpoint, *remote;
	unsigned int count = 0;

	fwnode_graph_for_each_endpoint(dev_fwnode(sd->dev), endpoint) {
		if (media_entity_get_fwnode_pad(&sd->entity, endpoint, MEDIA_PAD_FL_SOURCE) < 0)
			continue;
		remote = fwnode_graph_get_remote_port_parent(endpoint);
		count += remote && fwnode_device_is_available(remote);
		fwnode_handle_put(remote);
	}

	return count;
}

int __v4l2_async_register_subdev(struct v4l2_subdev *sd, struct module *module)
{
	/* The receiver of the second output would wait for ever. */
	if (__is_defined(CTL_SEN_LACKS_CONNECTIONS) && count_outputs(sd) > 1) {
		dev_err(sd->dev, "a second output needs Linux 6.6 or later: wire only one\n");
		return -EOPNOTSUPP;
	}
	sd->owner = module;

	return v4l2_async_register_subdev(sd);
}
#endif

#ifdef CTL_SEN_LACKS_CONNECTIONS
#define SAME_PLACE(ours, our_field, theirs, their_field) \
	static_assert(offsetof(struct backport_##ours, our_field) == \
		      offsetof(struct theirs, their_field))

SAME_PLACE(v4l2_async_connection, match.type, v4l2_async_subdev, match_type);
SAME_PLACE(v4l2_async_connection, match.fwnode, v4l2_async_subdev, match.fwnode);
SAME_PLACE(v4l2_async_connection, match.i2c.adapter_id, v4l2_async_subdev, match.i2c.adapter_id);
SAME_PLACE(v4l2_async_connection, asc_entry, v4l2_async_subdev, list);
SAME_PLACE(v4l2_async_connection, all_entry, v4l2_async_subdev, asd_list);
static_assert(offsetof(struct backport_v4l2_async_connection, notifier) ==
	      sizeof(struct v4l2_async_subdev));

SAME_PLACE(v4l2_async_notifier, ops, v4l2_async_notifier, ops);
SAME_PLACE(v4l2_async_notifier, sd, v4l2_async_notifier, sd);
SAME_PLACE(v4l2_async_notifier, parent, v4l2_async_notifier, parent);
SAME_PLACE(v4l2_async_notifier, all_list, v4l2_async_notifier, asd_list);
SAME_PLACE(v4l2_async_notifier, waiting_list, v4l2_async_notifier, waiting);
SAME_PLACE(v4l2_async_notifier, others, v4l2_async_notifier, done);

SAME_PLACE(v4l2_async_notifier_operations, bound, v4l2_async_notifier_operations, bound);
SAME_PLACE(v4l2_async_notifier_operations, unbind, v4l2_async_notifier_operations, unbind);
static_assert(sizeof(struct backport_v4l2_async_notifier_operations) >=
	      sizeof(struct v4l2_async_notifier_operations));

static struct v4l2_async_notifier *native(struct backport_v4l2_async_notifier *notifier)
{
	return (struct v4l2_async_notifier *)notifier;
}

void v4l2_async_subdev_nf_init(struct backport_v4l2_async_notifier *notifier,
			       struct v4l2_subdev *sd)
{
	v4l2_async_nf_init(native(notifier));
	notifier->sd = sd;
	ctl_sen_subdev_of(sd)->notifier = notifier;
}

int backport_v4l2_async_nf_register(struct backport_v4l2_async_notifier *notifier)
{
	return v4l2_async_subdev_nf_register(notifier->sd, native(notifier));
}

void backport_v4l2_async_nf_unregister(struct backport_v4l2_async_notifier *notifier)
{
	v4l2_async_nf_unregister(native(notifier));
}

void backport_v4l2_async_nf_cleanup(struct backport_v4l2_async_notifier *notifier)
{
	v4l2_async_nf_cleanup(native(notifier));
}

struct addition {
	struct v4l2_async_notifier empty;
	struct backport_v4l2_async_notifier *notifier;
	struct backport_v4l2_async_connection *connection;
};

static int add_locked(struct v4l2_async_notifier *empty)
{
	struct addition *add = container_of(empty, struct addition, empty);

	list_add_tail(&add->connection->all_entry, &add->notifier->all_list);
	list_add_tail(&add->connection->asc_entry, &add->notifier->waiting_list);

	return 0;
}

/*
 * The core's list lock is private. A notifier that waits for nothing is completed as it is
 * registered, and under that lock. Nothing in such a registration can fail.
 */
static void add_connection(struct backport_v4l2_async_notifier *notifier,
			   struct backport_v4l2_async_connection *connection)
{
	static const struct v4l2_async_notifier_operations ops = { .complete = add_locked };
	struct addition add = { .notifier = notifier, .connection = connection };
	static struct v4l2_device nobody;

	v4l2_async_nf_init(&add.empty);
	add.empty.ops = &ops;
	v4l2_async_nf_register(&nobody, &add.empty);
	v4l2_async_nf_unregister(&add.empty);
}

/* The notifier must be registered. */
struct backport_v4l2_async_connection *
backport___v4l2_async_nf_add_fwnode(struct backport_v4l2_async_notifier *notifier,
				    struct fwnode_handle *node, unsigned int size)
{
	struct backport_v4l2_async_connection *connection = kzalloc(size, GFP_KERNEL);

	if (!connection)
		return ERR_PTR(-ENOMEM);
	connection->match.type = V4L2_ASYNC_MATCH_FWNODE;
	connection->match.fwnode = fwnode_handle_get(node);
	add_connection(notifier, connection);

	return connection;
}

void ctl_sen_async_withdraw(struct backport_v4l2_async_connection *connection)
{
	list_del(&connection->all_entry);
	list_del(&connection->asc_entry);
	fwnode_handle_put(connection->match.fwnode);
	kfree(connection);
}

bool ctl_sen_async_is_connected(struct v4l2_subdev *sd)
{
	return sd->asd;
}

static bool is_waiting(struct backport_v4l2_async_notifier *notifier,
		       struct backport_v4l2_async_connection *connection)
{
	struct list_head *entry;

	list_for_each(entry, &notifier->waiting_list) {
		if (entry == &connection->asc_entry)
			return true;
	}

	return false;
}

/*
 * When a receiver leaves, some kernels unbind the sources of a subdevice and never wait for them
 * again. Call this under the list lock, before the subdevice has any source.
 */
void ctl_sen_async_await_again(struct backport_v4l2_async_notifier *notifier)
{
	struct backport_v4l2_async_connection *connection;

	list_for_each_entry(connection, &notifier->all_list, all_entry) {
		if (!is_waiting(notifier, connection))
			list_add_tail(&connection->asc_entry, &notifier->waiting_list);
	}
}
#endif
