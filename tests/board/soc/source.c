// SPDX-License-Identifier: GPL-2.0
/* Asks the subdevice on a receiver port what it sends, and starts and stops it. */

#include <linux/module.h>
#include <media/v4l2-common.h>
#include <media/v4l2-event.h>
#include <media/v4l2-subdev.h>

#include <ctl_sen.h>

#include "csi.h"

static bool source_has_streams(const struct sim_csi_port *port)
{
	return port->source->flags & V4L2_SUBDEV_FL_STREAMS && !port->csi->only_stream_0;
}

/* The source's streams that feed a set of nodes */
static u64 source_streams(const struct sim_csi_port *port, unsigned long nodes)
{
	return source_has_streams(port) && !port->csi->calls_s_stream ? nodes : !!nodes;
}

int sim_source_format(struct sim_csi_node *node, struct v4l2_mbus_framefmt *format)
{
	struct sim_csi_port *port = node->port;
	struct v4l2_subdev_format active = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.pad = port->source_pad,
	};
	int ret;

	if (!port->source)
		return -ENODEV;

	active.stream = source_has_streams(port) ? node->stream : 0;
	ret = v4l2_subdev_call_state_active(port->source, pad, get_fmt, &active);
	if (!ret)
		*format = active.format;

	return ret;
}

static int source_get_channel(struct sim_csi_node *node, struct sim_frame *expected)
{
	struct sim_csi_port *port = node->port;
	struct v4l2_mbus_frame_desc desc;
	int ret;

	if (port->csi->only_stream_0) {
		expected->vc = node->stream;
		return 0;
	}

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
}

/* Where the source says nothing, the endpoint's values stay. */
static int source_get_link(struct sim_csi_port *port, struct sim_frame *expected)
{
	enum v4l2_mbus_type phy = expected->cphy ? V4L2_MBUS_CSI2_CPHY : V4L2_MBUS_CSI2_DPHY;
	struct v4l2_mbus_config config;
	s64 freq;
	int ret;

	/* Like rp1-cfe, a receiver with one port asks pad 0, whichever pad it is linked to. */
	ret = v4l2_subdev_call(port->source, pad, get_mbus_config,
			       port->csi->num_ports == 1 ? 0 : port->source_pad, &config);
	if (!ret) {
		u8 lanes = config.bus.mipi_csi2.num_data_lanes;

		if (config.type != phy || lanes > expected->lanes)
			return -EPIPE;
		expected->lanes = lanes ?: expected->lanes;
		expected->gated_clock =
			config.bus.mipi_csi2.flags & V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK;
	} else if (ret != -ENOIOCTLCMD) {
		return ret;
	}

	freq = v4l2_get_link_freq(&port->source->entity.pads[port->source_pad], 0, 0);
	if (freq == -ENOENT && expected->link_freq)
		return 0;
	if (freq < 0)
		return freq;
	expected->link_freq = freq;

	return 0;
}

void sim_source_vd(struct irq_work *work)
{
	struct sim_csi_port *port = container_of(work, struct sim_csi_port, vd.work);
	const struct v4l2_event event = { .type = V4L2_EVENT_FRAME_SYNC };
	void (*frame_start)(struct v4l2_subdev *source);

	if (port->csi->sends_frame_sync && video_is_registered(&port->nodes[0].vdev))
		v4l2_event_queue(&port->nodes[0].vdev, &event);

	scoped_guard(sim)
		frame_start = port->frame_start;
	if (frame_start)
		frame_start(port->source);
}

static void source_get_vd(struct sim_csi_port *port)
{
	void (*frame_start)(struct v4l2_subdev *source);

	if (!port->csi->calls_frame_start)
		return;

	frame_start = symbol_get(ctl_sen_frame_start);

	guard(sim)();
	port->frame_start = frame_start;
}

static void source_put_vd(struct sim_csi_port *port)
{
	if (!port->frame_start)
		return;

	scoped_guard(sim)
		port->frame_start = NULL;
	irq_work_sync(&port->vd.work);
	symbol_put(ctl_sen_frame_start);
}

static void node_set_receiving(struct sim_csi_node *node, bool receiving)
{
	guard(sim)();
	node->receiving = receiving;
}

/* A PHY that is switched on has to see the stop state before it can receive. */
static void port_look_for_lp11(struct sim_csi_port *port)
{
	guard(sim)();
	port->sink.awaits_lp11 = !port->csi->ignores_lp11 &&
				 sim_chips_clock_lane_runs(port->sink.endpoint);
}

/* Calls each subdevice on the way up through the pads 0, as camss does. */
static int source_s_stream(struct v4l2_subdev *sd, bool on)
{
	struct media_pad *pad = sd->entity.pads;
	int ret;

	ret = v4l2_subdev_call(sd, video, s_stream, on);
	pad = pad->flags & MEDIA_PAD_FL_SINK ? media_pad_remote_pad_first(pad) : NULL;
	if (ret || !pad)
		return ret;

	ret = source_s_stream(media_entity_to_v4l2_subdev(pad->entity), on);
	if (ret && on)
		v4l2_subdev_call(sd, video, s_stream, false);

	return ret;
}

/* Takes the source from feeding the nodes in @from to feeding those in @to. */
static int source_switch(struct sim_csi_port *port, unsigned long from, unsigned long to)
{
	u64 before = source_streams(port, from), after = source_streams(port, to);
	int ret;

	if (from && !to)
		source_put_vd(port);
	if (to && !from) {
		source_get_vd(port);
		port_look_for_lp11(port);
	}

	if (port->csi->calls_s_stream)
		ret = before == after ? 0 : source_s_stream(port->source, after);
	else if (after & ~before)
		ret = v4l2_subdev_enable_streams(port->source, port->source_pad, after & ~before);
	else
		ret = v4l2_subdev_disable_streams(port->source, port->source_pad, before & ~after);

	if (ret && !from)
		source_put_vd(port);

	return ret;
}

int sim_source_start(struct sim_csi_node *node, const struct v4l2_mbus_framefmt *format,
		     u8 data_type)
{
	struct sim_csi_port *port = node->port;
	struct sim_frame expected = port->wiring;
	int ret;

	expected.width = format->width;
	expected.height = format->height;
	expected.data_type = data_type;
	ret = source_get_channel(node, &expected) ?: source_get_link(port, &expected);
	if (ret)
		return ret;

	/* The first frame may start before the source's driver returns. */
	scoped_guard(sim) {
		node->expected = expected;
		node->sequence = 0;
		node->receiving = true;
	}

	ret = source_switch(port, port->started, port->started | BIT(node->stream));
	if (ret)
		node_set_receiving(node, false);
	else
		port->started |= BIT(node->stream);

	return ret;
}

static void source_stop_nodes(struct sim_csi_port *port, unsigned long nodes)
{
	int ret = source_switch(port, port->started, port->started & ~nodes);

	if (ret)
		dev_info(port->csi->dev, "%s did not stop: %pe\n", port->source->name,
			 ERR_PTR(ret));
}

void sim_source_stop(struct sim_csi_node *node)
{
	struct sim_csi_port *port = node->port;

	if (!(port->started & BIT(node->stream)))
		return;

	node_set_receiving(node, false);
	source_stop_nodes(port, BIT(node->stream));
	port->started &= ~BIT(node->stream);
}

/* Ends the port's captures with an error, without a call to the source. */
void sim_source_lost(struct sim_csi_port *port)
{
	unsigned int i;

	source_put_vd(port);
	for_each_set_bit(i, &port->started, SIM_CSI_STREAMS) {
		node_set_receiving(&port->nodes[i], false);
		vb2_queue_error(&port->nodes[i].queue);
	}
	port->started = 0;
}

void sim_source_suspend(struct sim_csi_port *port)
{
	if (port->started)
		source_stop_nodes(port, port->started);
}

void sim_source_resume(struct sim_csi_port *port)
{
	int ret = port->started ? source_switch(port, 0, port->started) : 0;

	if (ret) {
		dev_info(port->csi->dev, "%s did not restart: %pe\n", port->source->name,
			 ERR_PTR(ret));
		sim_source_lost(port);
	}
}
