// SPDX-License-Identifier: GPL-2.0
/* The life of a subdevice, and of the states of its files. */

#include <linux/slab.h>

#include "compat.h"

static const void *key_of(struct v4l2_subdev_fh *file)
{
#ifdef CTL_SEN_LACKS_STATE
	return file->pad;
#else
	return file->state;
#endif
}

static int subdev_registered(struct v4l2_subdev *sd)
{
	struct ctl_sen_subdev *own = sd->dev_priv;

#ifdef CTL_SEN_LACKS_CONNECTIONS
	if (own->notifier)
		ctl_sen_async_await_again(own->notifier);
#endif

	return own->internal->registered(sd);
}

static void subdev_unregistered(struct v4l2_subdev *sd)
{
	ctl_sen_subdev_of(sd)->internal->unregistered(sd);
}

static int subdev_open(struct v4l2_subdev *sd, struct v4l2_subdev_fh *file)
{
	struct ctl_sen_subdev *own = sd->dev_priv;
	struct backport_v4l2_subdev_state *state;
	int error = own->internal->open(sd, file);

	if (error)
		return error;

	mutex_lock(own->active->lock);
	state = ctl_sen_state_new(sd);
	if (!IS_ERR(state)) {
		state->key = key_of(file);
		list_add(&state->entry, &own->files);
	}
	mutex_unlock(own->active->lock);

	return PTR_ERR_OR_ZERO(state);
}

static int subdev_close(struct v4l2_subdev *sd, struct v4l2_subdev_fh *file)
{
	struct ctl_sen_subdev *own = sd->dev_priv;
	struct backport_v4l2_subdev_state *state;

	mutex_lock(own->active->lock);
	list_for_each_entry(state, &own->files, entry) {
		if (state->key == key_of(file)) {
			list_del(&state->entry);
			ctl_sen_state_free(state);
			break;
		}
	}
	mutex_unlock(own->active->lock);

	return 0;
}

static void subdev_release(struct v4l2_subdev *sd)
{
	ctl_sen_subdev_of(sd)->internal->release(sd);
}

static const struct v4l2_subdev_internal_ops internal_ops = {
	.registered = subdev_registered,
	.unregistered = subdev_unregistered,
	.open = subdev_open,
	.close = subdev_close,
	.release = subdev_release,
};

struct ctl_sen_subdev *ctl_sen_subdev_of(struct v4l2_subdev *sd)
{
	return sd->internal_ops == &internal_ops ? sd->dev_priv : NULL;
}

/* Nothing calls @ops before ctl_sen_subdev_finalize() has replaced them with the core's type. */
void backport_v4l2_subdev_init(struct v4l2_subdev *sd, const struct backport_v4l2_subdev_ops *ops)
{
	v4l2_subdev_init(sd, (const void *)ops);
}

int ctl_sen_subdev_finalize(struct v4l2_subdev *sd,
			    const struct backport_v4l2_subdev_internal_ops *internal,
			    const struct backport_media_entity_operations *entity,
			    const char *name, struct lock_class_key *key)
{
	const struct backport_v4l2_subdev_ops *ops = (const void *)sd->ops;
	struct backport_v4l2_subdev_state *state;
	struct ctl_sen_subdev *own;

	own = kzalloc_obj(*own);
	if (!own)
		return -ENOMEM;

	own->driver = ops->pad;
	own->internal = internal;
	own->has_routes = sd->flags & V4L2_SUBDEV_FL_STREAMS;
	INIT_LIST_HEAD(&own->files);
	own->ops.core = ops->core;
	own->ops.video = &own->video;
	own->ops.pad = &own->pad;
	own->video = *ops->video;
	ctl_sen_subdev_fill_ops(own);

	if (entity) {
		own->entity.get_fwnode_pad = entity->get_fwnode_pad;
		own->entity.link_setup = entity->link_setup;
		own->entity.link_validate = entity->link_validate;
#ifndef CTL_SEN_LACKS_PAD_INTERDEP
		own->entity.has_pad_interdep = entity->has_pad_interdep;
#endif
		sd->entity.ops = &own->entity;
	}
	sd->flags &= ~V4L2_SUBDEV_FL_STREAMS;
	sd->ops = &own->ops;
	sd->internal_ops = &internal_ops;
	sd->dev_priv = own;

	mutex_lock(sd->ctrl_handler->lock);
	state = ctl_sen_state_new(sd);
	if (!IS_ERR(state))
		own->active = state;
	mutex_unlock(sd->ctrl_handler->lock);

	return PTR_ERR_OR_ZERO(state);
}

void backport_v4l2_subdev_cleanup(struct v4l2_subdev *sd)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);

	if (own && own->active)
		ctl_sen_state_free(own->active);
	kfree(own);
#ifndef CTL_SEN_LACKS_CONNECTIONS
	v4l2_subdev_cleanup(sd);
#endif
}

/* The routes of another driver are in a state of the core's kind, which the module cannot read. */
struct backport_v4l2_subdev_state *ctl_sen_subdev_active_state(struct v4l2_subdev *sd)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);

	return own ? own->active : NULL;
}

bool ctl_sen_subdev_has_streams(struct v4l2_subdev *sd)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);

	return own && own->has_routes;
}
