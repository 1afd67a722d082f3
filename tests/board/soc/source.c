// SPDX-License-Identifier: GPL-2.0
/*
 * Asks the subdevice on a receiver port what it sends, and starts and stops it.
 *
 * A source with streams gets only those enabled whose nodes are capturing. Any
 * other starts with the first node and stops with the last. Before Linux 6.11
 * that is by s_stream, and node N takes virtual channel N in the pad's format.
 * Like rp1-cfe, a receiver with one endpoint asks pad 0 for the bus configuration.
 */

#include <linux/module.h>
#include <media/v4l2-common.h>
#include <media/v4l2-event.h>
#include <media/v4l2-subdev.h>

#include <ctl_sen.h>

#include "csi.h"

/* The source's streams that feed a set of nodes */
static u64 source_streams(const struct sim_csi_port *port, unsigned long nodes)
{
	return sim_source_has_streams(port) && !port->csi->kind.s_stream ? nodes : !!nodes;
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

#ifndef CTL_SEN_LACKS_STREAMS
	active.stream = sim_source_has_streams(port) ? node->stream : 0;
#endif
	ret = v4l2_subdev_call_state_active(port->source, pad, get_fmt, &active);
	if (!ret)
		*format = active.format;

	return ret;
}

/* Where the source says nothing, the endpoint's lanes stay. */
int sim_source_lanes(struct sim_csi_port *port, u32 pad, struct sim_frame *expected)
{
	enum v4l2_mbus_type phy = expected->cphy ? V4L2_MBUS_CSI2_CPHY : V4L2_MBUS_CSI2_DPHY;
	struct v4l2_mbus_config config = {};
	int ret;

	ret = v4l2_subdev_call(port->source, pad, get_mbus_config, pad, &config);
	if (ret)
		return ret == -ENOIOCTLCMD ? 0 : ret;
	if (config.type != phy || sim_bus_lanes(&config) > expected->lanes)
		return -EPIPE;

	expected->lanes = sim_bus_lanes(&config) ?: expected->lanes;
	expected->gated_clock = sim_bus_flags(&config) & V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK;

	return 0;
}

/* Reads V4L2_CID_LINK_FREQ. It gives -ENOENT if the source lacks that. */
int sim_source_rate_control(struct sim_csi_port *port, struct sim_frame *expected)
{
	struct v4l2_querymenu item = { .id = V4L2_CID_LINK_FREQ };
	struct v4l2_ctrl *menu = v4l2_ctrl_find(port->source->ctrl_handler, item.id);

	if (!menu)
		return -ENOENT;
	item.index = v4l2_ctrl_g_ctrl(menu);
	if (v4l2_querymenu(menu->handler, &item) || !item.value)
		return -EINVAL;
	expected->link_freq = item.value;

	return 0;
}

int sim_source_s_stream(struct sim_csi_port *port, bool on)
{
	return v4l2_subdev_call(port->source, video, s_stream, on);
}

void sim_source_vd(struct irq_work *work)
{
	struct sim_csi_port *port = container_of(work, struct sim_csi_port, vd.work);
	struct v4l2_subdev *block = port->csi->event_block;
	const struct v4l2_event event = { .type = V4L2_EVENT_FRAME_SYNC };
	void (*frame_start)(struct v4l2_subdev *source);

	if (port->csi->sends_frame_sync && video_is_registered(&port->nodes[0].vdev))
		v4l2_event_queue(block ? block->devnode : &port->nodes[0].vdev, &event);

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

/* Takes the source from feeding the nodes in @from to feeding those in @to. */
static int source_switch(struct sim_csi_port *port, unsigned long from, unsigned long to)
{
	u64 before = source_streams(port, from), after = source_streams(port, to);
	int ret = -ENOIOCTLCMD;

	if (from && !to)
		source_put_vd(port);
	if (to && !from) {
		source_get_vd(port);
		port_look_for_lp11(port);
	}

	if (port->csi->kind.s_stream)
		ret = before == after ? 0 : port->csi->kind.s_stream(port, after);
#ifndef CTL_SEN_LACKS_STREAMS
	else if (after & ~before)
		ret = v4l2_subdev_enable_streams(port->source, port->source_pad, after & ~before);
	else
		ret = v4l2_subdev_disable_streams(port->source, port->source_pad, before & ~after);
#endif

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
	ret = port->csi->kind.expect(node, &expected);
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
