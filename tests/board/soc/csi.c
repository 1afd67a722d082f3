// SPDX-License-Identifier: GPL-2.0
/* The CSI-2 receiver's device: its ports, its media graph and its lifetime. */

#include <linux/idr.h>
#include <linux/module.h>
#include <linux/of_graph.h>
#include <linux/slab.h>
#include <media/mipi-csi2.h>
#include <media/v4l2-fwnode.h>

#include "../vendors/vendor.h"
#include "csi.h"

struct sim_csi_connection {
	struct v4l2_async_connection base;
	struct sim_csi_port *port;
};

static const char *const outcome_names[SIM_CSI_OUTCOMES] = {
	[SIM_CSI_DELIVERED] = "delivered",
	[SIM_CSI_NO_BUFFER] = "no_buffer",
	[SIM_CSI_INCOMPLETE] = "incomplete",
	[SIM_CSI_BAD_LANES] = "bad_lanes",
	[SIM_CSI_BAD_RATE] = "bad_rate",
	[SIM_CSI_BAD_CLOCK] = "bad_clock",
	[SIM_CSI_BAD_TYPE] = "bad_type",
	[SIM_CSI_BAD_SIZE] = "bad_size",
	[SIM_CSI_NO_LP11] = "no_lp11",
};

static DEFINE_IDA(node_numbers);

static bool node_listens(const struct sim_csi_node *node, u8 vc)
{
	return node->receiving && node->expected.vc == vc;
}

/* A node takes either a frame's picture or its embedded data. */
static void node_frame_start(struct sim_csi_node *node, const struct sim_frame *frame)
{
	struct sim_frame part = *frame;

	if (node->expected.data_type == MIPI_CSI2_DT_EMBEDDED_8B) {
		part.data_type = MIPI_CSI2_DT_EMBEDDED_8B;
		part.height = frame->embedded_rows;
	}
	sim_capture_frame_start(node, &part);
}

static void port_frame_start(struct sim_sink *sink, const struct sim_frame *frame)
{
	struct sim_csi_port *port = container_of(sink, struct sim_csi_port, sink);

	if ((port->frame_start || port->csi->sends_frame_sync) && frame->lanes && frame->vc == 0)
		sim_irq_raise(&port->vd);

	for (unsigned int i = 0; i < port->num_nodes; i++)
		if (node_listens(&port->nodes[i], frame->vc))
			node_frame_start(&port->nodes[i], frame);
}

static void port_frame_end(struct sim_sink *sink, u8 vc)
{
	struct sim_csi_port *port = container_of(sink, struct sim_csi_port, sink);

	for (unsigned int i = 0; i < port->num_nodes; i++)
		if (node_listens(&port->nodes[i], vc))
			sim_capture_frame_end(&port->nodes[i]);
}

static int csi_bound(struct v4l2_async_notifier *notifier, struct v4l2_subdev *source,
		     struct v4l2_async_connection *base)
{
	struct sim_csi_port *port = container_of(base, struct sim_csi_connection, base)->port;
	int pad;

	pad = port->csi->kind.source_pad(source, port->remote);
	if (pad < 0)
		return pad;

	guard(mutex)(&port->csi->lock);
	port->source = source;
	port->source_pad = pad;

	return 0;
}

/* Called once for a source, however many ports it feeds. */
static void csi_unbind(struct v4l2_async_notifier *notifier, struct v4l2_subdev *source,
		       struct v4l2_async_connection *base)
{
	struct sim_csi *csi = container_of(notifier, struct sim_csi, notifier);

	for (unsigned int i = 0; i < csi->num_ports; i++) {
		struct sim_csi_port *port = &csi->ports[i];

		if (port->source != source)
			continue;

		scoped_guard(mutex, &csi->lock) {
			sim_source_lost(port);
			port->source = NULL;
		}
		port->linked = false;
	}
	csi->completed = false;
}

/*
 * V4L2 pins the module of a bound subdevice, unless that is the receiver's own.
 * Tests unload drivers without unbinding them first, so all are treated as the
 * receiver's own here. An open subdevice node still pins its module.
 */
static void csi_unpin_module(struct media_entity *entity, void *unused)
{
	struct v4l2_subdev *sd;

	if (!is_media_entity_v4l2_subdev(entity))
		return;

	sd = media_entity_to_v4l2_subdev(entity);
	if (sd->owner && !sd->owner_v4l2_dev) {
		module_put(sd->owner);
		sd->owner_v4l2_dev = true;
	}
}

static int node_register(struct sim_csi_node *node)
{
	int ret;

	if (video_is_registered(&node->vdev))
		return 0;

	ret = video_register_device_no_warn(&node->vdev, VFL_TYPE_VIDEO, node->number);
	if (ret)
		return ret;

	node->counters = (struct sim_counters){ outcome_names, node->outcomes, SIM_CSI_OUTCOMES };
	sim_add_counters(video_device_node_name(&node->vdev), node->port->csi->dir,
			 &node->counters);

	return 0;
}

static int port_complete(struct sim_csi_port *port)
{
	int ret = 0;

	for (unsigned int i = 0; i < port->num_nodes && !ret; i++)
		ret = node_register(&port->nodes[i]);
	if (!ret && !port->linked)
		ret = port->csi->kind.link(port);
	port->linked = !ret;

	return ret;
}

/*
 * As in Unicam, there is no node before this call, and a second call is a fault.
 * Only a source that is unbound by hand, as tests do, may cause another.
 */
static int csi_complete(struct v4l2_async_notifier *notifier)
{
	struct sim_csi *csi = container_of(notifier, struct sim_csi, notifier);
	int ret;

	dev_WARN_ONCE(csi->dev, csi->completed, "the receiver is completed a second time\n");

	for (unsigned int i = 0; i < csi->num_ports; i++) {
		ret = port_complete(&csi->ports[i]);
		if (ret)
			return ret;
	}

	ret = v4l2_device_register_subdev_nodes(notifier->v4l2_dev);
	csi->completed = !ret;

	return ret;
}

static const struct v4l2_async_notifier_operations csi_notifier_ops = {
	.bound = csi_bound,
	.unbind = csi_unbind,
	.complete = csi_complete,
};

static int port_parse(struct sim_csi_port *port, u32 *num_nodes)
{
	struct v4l2_fwnode_endpoint parsed = { .bus_type = V4L2_MBUS_UNKNOWN };
	int ret;

	ret = v4l2_fwnode_endpoint_alloc_parse(of_fwnode_handle(port->sink.endpoint), &parsed);
	if (ret)
		return ret;

	port->wiring.cphy = parsed.bus_type == V4L2_MBUS_CSI2_CPHY;
	/* Only a source can promise a continuous clock. */
	port->wiring.gated_clock = true;
	port->wiring.lanes = parsed.bus.mipi_csi2.num_data_lanes;
	if (parsed.nr_of_link_frequencies)
		port->wiring.link_freq = parsed.link_frequencies[0];
	v4l2_fwnode_endpoint_free(&parsed);

	of_property_read_u32(port->sink.endpoint, "sim,streams", num_nodes);
	*num_nodes = port->csi->kind.num_nodes ?: *num_nodes;
	if (!port->wiring.lanes || *num_nodes > SIM_CSI_STREAMS)
		return -EINVAL;

	return 0;
}

static int port_add(struct sim_csi *csi, struct device_node *endpoint)
{
	struct sim_csi_connection *connection;
	struct sim_csi_port *port;
	char name[16] = "vd";
	u32 num_nodes = 1;
	int ret;

	if (csi->num_ports == SIM_CSI_PORTS)
		return -E2BIG;
	if (csi->num_ports)
		snprintf(name, sizeof(name), "vd%u", csi->num_ports);

	port = &csi->ports[csi->num_ports++];
	port->csi = csi;
	port->sink.endpoint = of_node_get(endpoint);
	port->remote = fwnode_graph_get_remote_endpoint(of_fwnode_handle(endpoint));
	port->sink.frame_start = port_frame_start;
	port->sink.frame_end = port_frame_end;
	INIT_LIST_HEAD(&port->sink.entry);
	sim_irq_init(&port->vd, sim_source_vd);
	sim_irq_add_files(&port->vd, name, csi->dir);

	ret = port_parse(port, &num_nodes);
	if (ret)
		return ret;

	for (u32 i = 0; i < num_nodes; i++) {
		ret = sim_capture_init(port, i) ?: ida_alloc(&node_numbers, GFP_KERNEL);
		if (ret < 0)
			return ret;
		port->nodes[port->num_nodes++].number = ret;
	}

	connection = v4l2_async_nf_add_fwnode_remote(&csi->notifier, of_fwnode_handle(endpoint),
						     struct sim_csi_connection);
	if (IS_ERR(connection))
		return PTR_ERR(connection);
	connection->port = port;

	guard(sim)();
	sim_sink_add(&port->sink);

	return 0;
}

/* Stops the port's captures, and with them its source. */
static void port_remove(struct sim_csi_port *port)
{
	for (unsigned int i = 0; i < port->num_nodes; i++) {
		vb2_video_unregister_device(&port->nodes[i].vdev);
		ida_free(&node_numbers, port->nodes[i].number);
	}

	scoped_guard(sim)
		sim_sink_remove(&port->sink);
	sim_irq_exit(&port->vd);
	fwnode_handle_put(port->remote);
	of_node_put(port->sink.endpoint);
}

/* Runs when the last open node is closed, which may be long after removal. */
static void csi_release(struct v4l2_device *v4l2_dev)
{
	struct sim_csi *csi = container_of(v4l2_dev, struct sim_csi, v4l2_dev);

	media_device_cleanup(&csi->mdev);
	mutex_destroy(&csi->lock);
	kfree(csi);
}

static void csi_remove(struct platform_device *pdev)
{
	struct sim_csi *csi = platform_get_drvdata(pdev);

	/* rp1-cfe lets go of its source first, and does not stop it. */
	if (csi->leaves_streaming)
		v4l2_async_nf_unregister(&csi->notifier);

	for (unsigned int i = 0; i < csi->num_ports; i++)
		port_remove(&csi->ports[i]);
	debugfs_remove(csi->dir);

	v4l2_async_nf_unregister(&csi->notifier);
	v4l2_async_nf_cleanup(&csi->notifier);
	media_device_unregister(&csi->mdev);
	v4l2_device_unregister(&csi->v4l2_dev);
	v4l2_device_put(&csi->v4l2_dev);
}

SIM_DEFINE_REMOVE(csi_remove)

/* Unless it is blacklisted, an initcall of Rockchip's gives up on each source that is not there. */
static void csi_discard_late_sources(struct sim_csi *csi)
{
	if (csi->completed || !of_property_read_bool(csi->dev->of_node, "sim,discard-late-sources"))
		return;

	v4l2_async_nf_unregister(&csi->notifier);
	dev_info(csi->dev, "clear unready subdev num: %u\n", csi->num_ports);
}

static int csi_register(struct sim_csi *csi)
{
	struct device_node *endpoint;
	int ret;

	for_each_endpoint_of_node(csi->dev->of_node, endpoint) {
		ret = port_add(csi, endpoint);
		if (ret) {
			of_node_put(endpoint);
			return ret;
		}
	}

	ret = csi->kind.add_blocks ? csi->kind.add_blocks(csi) : 0;
	ret = ret ?: media_device_register(&csi->mdev) ?:
	      sim_nf_register(&csi->notifier, &csi->v4l2_dev);
	if (!ret)
		csi_discard_late_sources(csi);

	return ret;
}

static int csi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	const struct sim_csi_kind *vendor = device_get_match_data(dev);
	const char *name = dev->driver->name;
	struct sim_csi *csi;
	int ret;

	csi = kzalloc_obj(*csi);
	if (!csi)
		return -ENOMEM;
	platform_set_drvdata(pdev, csi);

	csi->dev = dev;
	csi->calls_frame_start = of_property_read_bool(dev->of_node, "sim,call-frame-start");
	csi->sends_frame_sync = of_property_read_bool(dev->of_node, "sim,send-frame-sync");
	csi->leaves_streaming = of_property_read_bool(dev->of_node, "sim,leave-streaming");
	csi->only_stream_0 = of_property_read_bool(dev->of_node, "sim,only-stream-0");
	csi->streams_in_sleep = of_property_read_bool(dev->of_node, "sim,stream-in-sleep");
	csi->ignores_lp11 = of_property_read_bool(dev->of_node, "sim,ignore-lp11");
	if (vendor) {
		csi->kind = *vendor;
		csi->sends_frame_sync = true;
	} else {
		sim_csi_choose_standard(csi);
	}
	mutex_init(&csi->lock);

	csi->mdev.dev = dev;
	of_property_read_string(dev->of_node, "sim,driver-name", &name);
	strscpy(csi->mdev.driver_name, name, sizeof(csi->mdev.driver_name));
	strscpy(csi->mdev.model, "Simulated CSI-2 receiver", sizeof(csi->mdev.model));
	snprintf(csi->mdev.bus_info, sizeof(csi->mdev.bus_info), "platform:%s", dev_name(dev));
	media_device_init(&csi->mdev);
	csi->new_entity.notify = csi_unpin_module;
	media_device_register_entity_notify(&csi->mdev, &csi->new_entity);

	csi->v4l2_dev.mdev = &csi->mdev;
	csi->v4l2_dev.release = csi_release;
	ret = v4l2_device_register(dev, &csi->v4l2_dev);
	if (ret) {
		csi_release(&csi->v4l2_dev);
		return ret;
	}

	csi->dir = debugfs_create_dir(dev->of_node->full_name, sim_debugfs);
	sim_nf_init(&csi->notifier, &csi->v4l2_dev);
	csi->notifier.ops = &csi_notifier_ops;

	ret = csi_register(csi);
	if (ret)
		csi_remove(pdev);

	return ret;
}

static int csi_suspend(struct device *dev)
{
	struct sim_csi *csi = dev_get_drvdata(dev);

	guard(mutex)(&csi->lock);
	for (unsigned int i = 0; i < csi->num_ports && !csi->streams_in_sleep; i++)
		sim_source_suspend(&csi->ports[i]);

	return 0;
}

static int csi_resume(struct device *dev)
{
	struct sim_csi *csi = dev_get_drvdata(dev);

	guard(mutex)(&csi->lock);
	for (unsigned int i = 0; i < csi->num_ports && !csi->streams_in_sleep; i++)
		sim_source_resume(&csi->ports[i]);

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(csi_pm_ops, csi_suspend, csi_resume);

#define CSI_DRIVER(driver_name, string, kind) { \
	.probe = csi_probe, \
	.remove = csi_remove_op, \
	.driver = { \
		.name = driver_name, \
		.of_match_table = (const struct of_device_id[]){ \
			{ .compatible = string, .data = kind }, { } \
		}, \
		.pm = pm_sleep_ptr(&csi_pm_ops), \
	}, \
}

static struct platform_driver csi_drivers[] = {
	CSI_DRIVER("sim-csi", "sim,csi2-receiver", NULL),
	CSI_DRIVER("sim-unknown", "sim,unknown-receiver", NULL),
	CSI_DRIVER("unicam", "sim,pi-os-unicam", &sim_pi_unicam),
	CSI_DRIVER("rp1-cfe", "sim,pi-os-cfe", &sim_pi_cfe),
	CSI_DRIVER("rkcif", "sim,rockchip-bsp", &sim_rockchip),
};

static unsigned long registered_drivers;

/* A driver is registered only for a board that has its device, as two have mainline's names. */
int sim_csi_init(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(csi_drivers); i++) {
		struct device_node *node;
		int ret;

		node = of_find_matching_node(NULL, csi_drivers[i].driver.of_match_table);
		if (!node)
			continue;
		of_node_put(node);

		ret = platform_driver_register(&csi_drivers[i]);
		if (ret)
			return ret;
		registered_drivers |= BIT(i);
	}

	return 0;
}

void sim_csi_exit(void)
{
	unsigned int i;

	for_each_set_bit(i, &registered_drivers, ARRAY_SIZE(csi_drivers))
		platform_driver_unregister(&csi_drivers[i]);
}
