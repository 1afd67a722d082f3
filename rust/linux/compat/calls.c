// SPDX-License-Identifier: GPL-2.0
/*
 * A deserializer's calls to its cameras' subdevices. A subdevice of this module
 * answers for each of its streams. Another driver's has only stream 0, on
 * virtual channel 0 unless it says otherwise.
 */

#include "compat.h"

/* The core's macro cannot pass an active state where subdevices have none. */
#ifndef v4l2_subdev_call_state_active
#define v4l2_subdev_call_state_active(sd, table, name, arg) \
	v4l2_subdev_call(sd, table, name, NULL, arg)
#endif

int ctl_sen_call_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_format *format)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);
	int error;

	if (!own)
		return format->stream ? -EINVAL :
					v4l2_subdev_call_state_active(sd, pad, get_fmt, format);

	mutex_lock(own->active->lock);
	error = own->driver->get_fmt(sd, own->active, format);
	mutex_unlock(own->active->lock);

	return error;
}

int ctl_sen_call_get_frame_interval(struct v4l2_subdev *sd,
				    struct v4l2_subdev_frame_interval *interval)
{
#ifdef CTL_SEN_LACKS_PAD_INTERVAL
	return v4l2_subdev_call(sd, video, g_frame_interval, interval);
#else
	return v4l2_subdev_call_state_active(sd, pad, get_frame_interval, interval);
#endif
}

static int foreign_frame_desc(struct v4l2_subdev *sd, unsigned int pad,
			      struct backport_v4l2_mbus_frame_desc *desc)
{
#ifdef CTL_SEN_LACKS_CSI2_DESC
	return -ENOIOCTLCMD;
#else
	struct v4l2_mbus_frame_desc theirs = {};
	int error = v4l2_subdev_call(sd, pad, get_frame_desc, pad, &theirs);

	if (error || theirs.type != V4L2_MBUS_FRAME_DESC_TYPE_CSI2 || !theirs.num_entries)
		return error ?: -ENOIOCTLCMD;

	desc->type = BACKPORT_DESC_CSI2;
	desc->num_entries = 1;
	desc->entry[0].pixelcode = theirs.entry[0].pixelcode;
	desc->entry[0].bus.csi2.vc = theirs.entry[0].bus.csi2.vc;
	desc->entry[0].bus.csi2.dt = theirs.entry[0].bus.csi2.dt;

	return 0;
#endif
}

int ctl_sen_call_get_frame_desc(struct v4l2_subdev *sd, unsigned int pad,
				struct backport_v4l2_mbus_frame_desc *desc)
{
	struct ctl_sen_subdev *own = ctl_sen_subdev_of(sd);

	memset(desc, 0, sizeof(*desc));

	return own ? own->driver->get_frame_desc(sd, pad, desc) : foreign_frame_desc(sd, pad, desc);
}
