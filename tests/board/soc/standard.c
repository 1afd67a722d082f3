// SPDX-License-Identifier: GPL-2.0
/*
 * The habits of the board's own receiver, which does as V4L2's documentation says.
 * On a kernel without streams it calls s_stream, and node N takes virtual channel N.
 */

#include "csi.h"

static int standard_source_pad(struct v4l2_subdev *source, struct fwnode_handle *endpoint)
{
	return media_entity_get_fwnode_pad(&source->entity, endpoint, MEDIA_PAD_FL_SOURCE);
}

static int standard_link(struct sim_csi_port *port)
{
	int ret = 0;

	for (unsigned int i = 0; i < port->num_nodes && !ret; i++)
		ret = media_create_pad_link(&port->source->entity, port->source_pad,
					    &port->nodes[i].vdev.entity, 0,
					    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);

	return ret;
}

static int get_channel(struct sim_csi_node *node, struct sim_frame *expected)
{
#ifndef CTL_SEN_LACKS_STREAMS
	struct sim_csi_port *port = node->port;
	struct v4l2_mbus_frame_desc desc;
	int ret;

	if (port->csi->only_stream_0)
		goto by_number;

	ret = v4l2_subdev_call(port->source, pad, get_frame_desc, port->source_pad, &desc);
	if (ret == -ENOIOCTLCMD)
		return node->stream ? -EPIPE : 0;
	if (ret)
		return ret;
	if (desc.type != V4L2_MBUS_FRAME_DESC_TYPE_CSI2)
		return -EPIPE;

	for (unsigned int i = 0; i < desc.num_entries; i++) {
		const struct v4l2_mbus_frame_desc_entry *entry = &desc.entry[i];

		if (entry->stream != node->stream)
			continue;

		expected->vc = entry->bus.csi2.vc;
		/* The descriptor and the format have to agree. */
		return entry->bus.csi2.dt == expected->data_type ? 0 : -EPIPE;
	}

	return -EPIPE;

by_number:
#endif
	expected->vc = node->stream;

	return 0;
}

/* Where the source says nothing, the endpoint's rate stays. */
static int get_rate(struct sim_csi_port *port, struct sim_frame *expected)
{
#ifdef CTL_SEN_LACKS_PAD_LINK_FREQ
	s64 ret = sim_source_rate_control(port, expected);
#else
	s64 ret = v4l2_get_link_freq(&port->source->entity.pads[port->source_pad], 0, 0);

	if (ret > 0)
		expected->link_freq = ret;
#endif

	return ret == -ENOENT && expected->link_freq ? 0 : min_t(s64, ret, 0);
}

static int standard_expect(struct sim_csi_node *node, struct sim_frame *expected)
{
	struct sim_csi_port *port = node->port;
	/* Like rp1-cfe, a receiver with one port asks pad 0, whichever pad it is linked to. */
	u32 pad = port->csi->num_ports == 1 ? 0 : port->source_pad;

	return get_channel(node, expected) ?: sim_source_lanes(port, pad, expected) ?:
	       get_rate(port, expected);
}

/* Calls each subdevice on the way up through the pads 0, as camss does. */
static int chain_s_stream(struct v4l2_subdev *sd, bool on)
{
	struct media_pad *pad = sd->entity.pads;
	int ret;

	ret = v4l2_subdev_call(sd, video, s_stream, on);
	pad = pad->flags & MEDIA_PAD_FL_SINK ? media_pad_remote_pad_first(pad) : NULL;
	if (ret || !pad)
		return ret;

	ret = chain_s_stream(media_entity_to_v4l2_subdev(pad->entity), on);
	if (ret && on)
		v4l2_subdev_call(sd, video, s_stream, false);

	return ret;
}

static int start_chain(struct sim_csi_port *port, bool on)
{
	return chain_s_stream(port->source, on);
}

void sim_csi_choose_standard(struct sim_csi *csi)
{
	csi->kind = (struct sim_csi_kind) {
		.source_pad = standard_source_pad,
		.link = standard_link,
		.format = sim_source_format,
		.expect = standard_expect,
	};
	if (of_property_read_bool(csi->dev->of_node, "sim,call-s-stream"))
		csi->kind.s_stream = start_chain;
	else if (__is_defined(CTL_SEN_LACKS_STREAMS))
		csi->kind.s_stream = sim_source_s_stream;
}
