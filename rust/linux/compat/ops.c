// SPDX-License-Identifier: GPL-2.0
/*
 * The operations that the core and the receiver call, each of which leads to the driver's.
 *
 * The caller's state is never dereferenced. Vendors' receivers pass none, or a
 * variable with one pad and no lock, and leave the reserved words of the other
 * argument uninitialised.
 */

#include "compat.h"

#ifdef CTL_SEN_LACKS_STATE
#define v4l2_subdev_state v4l2_subdev_pad_config
#endif

static const struct backport_v4l2_subdev_pad_ops *driver_of(struct v4l2_subdev *sd)
{
	return ctl_sen_subdev_of(sd)->driver;
}

/*
 * Takes the mutex, and returns the state that @key and @which select. A caller
 * that is not an open file gets a temporary try state.
 */
static struct backport_v4l2_subdev_state *state_get(struct v4l2_subdev *sd, const void *key,
						    u32 which)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);
	struct backport_v4l2_subdev_state *state;

	mutex_lock(own->active->lock);
	if (which != V4L2_SUBDEV_FORMAT_TRY)
		return own->active;

	list_for_each_entry(state, &own->files, entry) {
		if (state->key == key)
			return state;
	}

	return ctl_sen_state_new(sd);
}

/* Undoes state_get(), and returns @result. */
static int state_put(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state, int result)
{
	struct backport_v4l2_subdev_state *active = ctl_sen_subdev_active_state(sd);

	if (!IS_ERR(state) && state != active && !state->key)
		ctl_sen_state_free(state);
	mutex_unlock(active->lock);

	return result;
}

/* Like the newer core, lets the driver be asked only about a stream that exists. */
static int state_check(struct backport_v4l2_subdev_state *state, u32 pad, u32 *stream)
{
	*stream = 0;
	if (IS_ERR(state))
		return PTR_ERR(state);

	return backport___v4l2_subdev_state_get_format(state, pad, 0) ? 0 : -EINVAL;
}

#define DEFINE_STATE_OP(name, type) \
static int name##_op(struct v4l2_subdev *sd, struct v4l2_subdev_state *key, struct type *arg) \
{ \
	struct backport_v4l2_subdev_state *state = state_get(sd, key, arg->which); \
\
	return state_put(sd, state, state_check(state, arg->pad, &arg->stream) ?: \
				    driver_of(sd)->name(sd, state, arg)); \
}

DEFINE_STATE_OP(enum_mbus_code, v4l2_subdev_mbus_code_enum)
DEFINE_STATE_OP(enum_frame_size, v4l2_subdev_frame_size_enum)
DEFINE_STATE_OP(enum_frame_interval, v4l2_subdev_frame_interval_enum)
DEFINE_STATE_OP(get_fmt, v4l2_subdev_format)
DEFINE_STATE_OP(set_fmt, v4l2_subdev_format)
DEFINE_STATE_OP(get_selection, v4l2_subdev_selection)
DEFINE_STATE_OP(get_frame_interval, v4l2_subdev_frame_interval)
DEFINE_STATE_OP(set_frame_interval, v4l2_subdev_frame_interval)

#ifdef CTL_SEN_LACKS_PAD_INTERVAL
/* In these kernels `which` is still a reserved word, and has to go back as zero. */
static int active_interval(struct v4l2_subdev *sd, struct v4l2_subdev_frame_interval *arg,
			   typeof(get_frame_interval_op) *operation)
{
	int error;

	arg->which = V4L2_SUBDEV_FORMAT_ACTIVE;
	error = operation(sd, NULL, arg);
	arg->which = 0;

	return error;
}

static int g_frame_interval(struct v4l2_subdev *sd, struct v4l2_subdev_frame_interval *arg)
{
	return active_interval(sd, arg, get_frame_interval_op);
}

static int s_frame_interval(struct v4l2_subdev *sd, struct v4l2_subdev_frame_interval *arg)
{
	return active_interval(sd, arg, set_frame_interval_op);
}
#endif

#ifdef CTL_SEN_LACKS_PAD_TIMINGS
static int query_dv_timings(struct v4l2_subdev *sd, struct v4l2_dv_timings *arg)
{
	return driver_of(sd)->query_dv_timings(sd, 0, arg);
}

static int g_dv_timings(struct v4l2_subdev *sd, struct v4l2_dv_timings *arg)
{
	return driver_of(sd)->g_dv_timings(sd, 0, arg);
}

static int s_dv_timings(struct v4l2_subdev *sd, struct v4l2_dv_timings *arg)
{
	return driver_of(sd)->s_dv_timings(sd, 0, arg);
}
#endif

static int get_mbus_config(struct v4l2_subdev *sd, unsigned int pad, struct v4l2_mbus_config *arg)
{
	struct backport_v4l2_mbus_config config = {};
	int error = driver_of(sd)->get_mbus_config(sd, pad, &config);

	if (error)
		return error;

#ifdef CTL_SEN_LACKS_BUS_LANES
	arg->type = config.type;
	arg->flags = config.bus.mipi_csi2.flags |
		     (V4L2_MBUS_CSI2_1_LANE << config.bus.mipi_csi2.num_data_lanes) / 2;
	/* Rockchip's receiver puts a node whose channel is not named here on channel 0. */
	arg->flags |= V4L2_MBUS_CSI2_CHANNELS;
#else
	*arg = config;
#endif

	return 0;
}

#ifndef CTL_SEN_LACKS_CSI2_DESC
static int get_frame_desc(struct v4l2_subdev *sd, unsigned int pad,
			  struct v4l2_mbus_frame_desc *arg)
{
	struct backport_v4l2_mbus_frame_desc desc = {};
	int error = driver_of(sd)->get_frame_desc(sd, pad, &desc);

	if (error)
		return error;
	if (desc.num_entries > ARRAY_SIZE(arg->entry))
		return -ENOSPC;

	memset(arg, 0, sizeof(*arg));
	arg->type = V4L2_MBUS_FRAME_DESC_TYPE_CSI2;
	arg->num_entries = desc.num_entries;
	for (unsigned int i = 0; i < desc.num_entries; i++) {
#ifndef CTL_SEN_LACKS_DESC_STREAM
		arg->entry[i].stream = desc.entry[i].stream;
#endif
		arg->entry[i].pixelcode = desc.entry[i].pixelcode;
		arg->entry[i].bus.csi2.vc = desc.entry[i].bus.csi2.vc;
		arg->entry[i].bus.csi2.dt = desc.entry[i].bus.csi2.dt;
	}

	return 0;
}
#endif

/* V4L2 acts on whether an operation is null, so each is offered only if the driver has it. */
void ctl_sen_subdev_fill_ops(struct ctl_sen_subdev *own)
{
	const struct backport_v4l2_subdev_pad_ops *driver = own->driver;

	own->pad.enum_mbus_code = enum_mbus_code_op;
	own->pad.enum_frame_size = driver->enum_frame_size ? enum_frame_size_op : NULL;
	own->pad.enum_frame_interval = driver->enum_frame_interval ? enum_frame_interval_op : NULL;
	own->pad.get_fmt = get_fmt_op;
	own->pad.set_fmt = set_fmt_op;
	own->pad.get_selection = driver->get_selection ? get_selection_op : NULL;
	own->pad.enum_dv_timings = driver->enum_dv_timings;
	own->pad.dv_timings_cap = driver->dv_timings_cap;
	own->pad.get_mbus_config = get_mbus_config;
#ifndef CTL_SEN_LACKS_CSI2_DESC
	own->pad.get_frame_desc = get_frame_desc;
#endif

#ifdef CTL_SEN_LACKS_PAD_INTERVAL
	own->video.g_frame_interval = driver->get_frame_interval ? g_frame_interval : NULL;
	own->video.s_frame_interval = driver->set_frame_interval ? s_frame_interval : NULL;
#else
	own->pad.get_frame_interval = driver->get_frame_interval ? get_frame_interval_op : NULL;
	own->pad.set_frame_interval = driver->set_frame_interval ? set_frame_interval_op : NULL;
#endif

#ifdef CTL_SEN_LACKS_PAD_TIMINGS
	own->video.query_dv_timings = driver->query_dv_timings ? query_dv_timings : NULL;
	own->video.g_dv_timings = driver->g_dv_timings ? g_dv_timings : NULL;
	own->video.s_dv_timings = driver->s_dv_timings ? s_dv_timings : NULL;
#else
	own->pad.query_dv_timings = driver->query_dv_timings;
	own->pad.g_dv_timings = driver->g_dv_timings;
	own->pad.s_dv_timings = driver->s_dv_timings;
#endif
}
