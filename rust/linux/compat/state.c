// SPDX-License-Identifier: GPL-2.0
/* Routes, the format of each stream, and which streams are on. */

#include <linux/slab.h>

#include "compat.h"

#define for_each_stream(stream, state) \
	for (struct ctl_sen_stream *stream = (state)->streams; \
	     stream < (state)->streams + (state)->num_streams; stream++)

static bool is_active(const struct v4l2_subdev_route *route)
{
	return route->flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE;
}

void ctl_sen_state_free(struct backport_v4l2_subdev_state *state)
{
	kfree(state->routing.routes);
	kfree(state->streams);
	kfree(state);
}

/* Returns a state with the driver's defaults. */
struct backport_v4l2_subdev_state *ctl_sen_state_new(struct v4l2_subdev *sd)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);
	struct backport_v4l2_subdev_state *state;
	int error = -ENOMEM;

	state = kzalloc_obj(*state);
	if (!state)
		return ERR_PTR(error);

	state->sd = sd;
	state->lock = sd->ctrl_handler->lock;
	state->num_streams = own->has_routes ? 0 : sd->entity.num_pads;
	state->streams = kcalloc(state->num_streams, sizeof(*state->streams), GFP_KERNEL);
	if (state->streams) {
		for_each_stream(stream, state)
			stream->pad = stream - state->streams;
		error = own->internal->init_state(sd, state);
	}
	if (!error)
		return state;

	ctl_sen_state_free(state);

	return ERR_PTR(error);
}

struct v4l2_mbus_framefmt *
backport___v4l2_subdev_state_get_format(struct backport_v4l2_subdev_state *state, unsigned int pad,
					u32 number)
{
	for_each_stream(stream, state) {
		if (stream->pad == pad && stream->number == number)
			return &stream->format;
	}

	return NULL;
}

/* Replaces the routes. Every stream is off afterwards, and has a format of zeros. */
int backport_v4l2_subdev_set_routing(struct v4l2_subdev *sd,
				     struct backport_v4l2_subdev_state *state,
				     const struct backport_v4l2_subdev_krouting *routing)
{
	unsigned int count = routing->num_routes;
	struct v4l2_subdev_route *routes = kcalloc(count, sizeof(*routes), GFP_KERNEL);
	struct ctl_sen_stream *streams = kcalloc(count, 2 * sizeof(*streams), GFP_KERNEL);
	struct ctl_sen_stream *next = streams;

	if (!routes || !streams) {
		kfree(routes);
		kfree(streams);
		return -ENOMEM;
	}

	for (unsigned int i = 0; i < count; i++) {
		routes[i] = routing->routes[i];
		if (!is_active(&routes[i]))
			continue;
		*next++ = (struct ctl_sen_stream){ routes[i].sink_pad, routes[i].sink_stream };
		*next++ = (struct ctl_sen_stream){ routes[i].source_pad, routes[i].source_stream };
	}

	kfree(state->routing.routes);
	kfree(state->streams);
	state->routing = (struct backport_v4l2_subdev_krouting){ count, count, routes };
	state->streams = streams;
	state->num_streams = next - streams;

	return 0;
}

/* Only the set_routing operation calls this, and no caller can reach that operation. */
int backport_v4l2_subdev_routing_validate(struct v4l2_subdev *sd,
					  const struct backport_v4l2_subdev_krouting *routing,
					  u32 rules)
{
	return -EOPNOTSUPP;
}

bool backport_v4l2_subdev_has_pad_interdep(struct media_entity *entity, unsigned int one,
					   unsigned int other)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(media_entity_to_v4l2_subdev(entity));
	const struct backport_v4l2_subdev_krouting *routing = &own->active->routing;
	u64 pads = BIT_ULL(one) | BIT_ULL(other);
	bool joined = false;

	mutex_lock(own->active->lock);
	for (unsigned int i = 0; i < routing->num_routes; i++) {
		const struct v4l2_subdev_route *route = &routing->routes[i];

		joined |= is_active(route) &&
			  pads == (BIT_ULL(route->sink_pad) | BIT_ULL(route->source_pad));
	}
	mutex_unlock(own->active->lock);

	return joined;
}

bool backport_v4l2_subdev_is_streaming(struct v4l2_subdev *sd)
{
	for_each_stream(stream, ctl_sen_subdev_active_state(sd)) {
		if (stream->enabled)
			return true;
	}

	return false;
}

void ctl_sen_subdev_forget_streams(struct v4l2_subdev *sd)
{
	for_each_stream(stream, ctl_sen_subdev_active_state(sd))
		stream->enabled = false;
#ifndef CTL_SEN_LACKS_ENABLED_STREAMS
	sd->enabled_streams = 0;
#endif
#ifndef CTL_SEN_LACKS_S_STREAM_ENABLED
	sd->s_stream_enabled = false;
#endif
}

static int switch_locked(struct backport_v4l2_subdev_state *state, u32 pad, u64 mask, bool on)
{
	const struct backport_v4l2_subdev_pad_ops *driver = ctl_sen_subdev_of(state->sd)->driver;
	u64 there = 0, done = 0;
	int error;

	for_each_stream(stream, state) {
		if (stream->pad != pad)
			continue;
		there |= BIT_ULL(stream->number);
		done |= (u64)(stream->enabled == on) << stream->number;
	}
	if (mask & ~there)
		return -EINVAL;
	if (mask & done)
		return -EALREADY;

	error = on ? driver->enable_streams(state->sd, state, pad, mask) :
		     driver->disable_streams(state->sd, state, pad, mask);
	if (error)
		return error;

	for_each_stream(stream, state) {
		if (stream->pad == pad && mask & BIT_ULL(stream->number))
			stream->enabled = on;
	}

	return 0;
}

static int switch_streams(struct v4l2_subdev *sd, u32 pad, u64 mask, bool on)
{
	struct backport_v4l2_subdev_state *state = ctl_sen_subdev_active_state(sd);
	int error;

	if (!mask)
		return 0;
	if (!state)
		return mask == 1 ? v4l2_subdev_call(sd, video, s_stream, on) : -EINVAL;

	mutex_lock(state->lock);
	error = switch_locked(state, pad, mask, on);
	mutex_unlock(state->lock);

	return error;
}

int backport_v4l2_subdev_enable_streams(struct v4l2_subdev *sd, u32 pad, u64 streams)
{
	return switch_streams(sd, pad, streams, true);
}

int backport_v4l2_subdev_disable_streams(struct v4l2_subdev *sd, u32 pad, u64 streams)
{
	return switch_streams(sd, pad, streams, false);
}
