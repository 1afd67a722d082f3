/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The CSI-2 receiver: a port per endpoint, and a capture node per stream.
 *
 * Lock order: a node's queue_lock, the receiver's lock, the source's own locks,
 * the board's lock.
 */
#ifndef SIM_CSI_H
#define SIM_CSI_H

#include <linux/mutex.h>
#include <linux/workqueue.h>
#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-device.h>
#include <media/videobuf2-v4l2.h>

#include "sim.h"

#define SIM_CSI_PORTS	4
#define SIM_CSI_STREAMS	4

/* What became of a frame */
enum sim_csi_outcome {
	SIM_CSI_DELIVERED,
	SIM_CSI_NO_BUFFER,
	SIM_CSI_INCOMPLETE,
	SIM_CSI_BAD_LANES,
	SIM_CSI_BAD_RATE,
	SIM_CSI_BAD_CLOCK,
	SIM_CSI_BAD_TYPE,
	SIM_CSI_BAD_SIZE,
	SIM_CSI_NO_LP11,
	SIM_CSI_OUTCOMES,
};

struct sim_csi_node {
	struct sim_csi_port *port;
	u32 stream;
	/* The N of /dev/videoN, which goes by the device tree and not by who completes first */
	int number;
	struct video_device vdev;
	struct media_pad pad;
	struct vb2_queue queue;
	/* Serializes ioctls, and covers the format and the buffer size */
	struct mutex queue_lock;
	struct v4l2_mbus_framefmt format;
	u32 buffer_size;
	struct work_struct draw;
	struct sim_counters counters;

	/* Under the board's lock */
	bool receiving;
	struct sim_frame expected;
	u32 sequence;
	struct list_head empty;
	struct sim_csi_buffer *filling;
	struct list_head received;
	u32 outcomes[SIM_CSI_OUTCOMES];
};

struct sim_csi_port {
	struct sim_csi *csi;
	struct sim_sink sink;
	/* What the endpoint says; only the link's fields are set */
	struct sim_frame wiring;
	struct fwnode_handle *remote;
	struct sim_csi_node nodes[SIM_CSI_STREAMS];
	u32 num_nodes;
	struct sim_irq vd;

	/* Under the receiver's lock */
	struct v4l2_subdev *source;
	u32 source_pad;
	bool linked;
	unsigned long started;
	/* Set while the source streams, if the board asks for the call */
	void (*frame_start)(struct v4l2_subdev *source);
};

/* A subdevice between the source and the nodes */
struct sim_csi_block {
	struct v4l2_subdev sd;
	struct media_pad pads[2 * SIM_CSI_STREAMS];
	struct v4l2_mbus_framefmt formats[2 * SIM_CSI_STREAMS];
};

/**
 * struct sim_csi_kind - how a receiver's driver behaves
 * @node_name: a format for the name of a stream's node, if it has one of its own
 * @num_nodes: how many nodes a port has, unless its endpoint says that
 * @keeps_format: a node has the format that was set on it, and does not follow its source
 * @ignores_rate: it takes frames at any link frequency
 * @add_blocks: registers the receiver's subdevices, if it has any
 * @source_pad: returns the pad of a source that feeds the endpoint
 * @link: joins a port's source to its nodes
 * @lists: tells whether VIDIOC_ENUM_FMT answers for a bus code; by default it does for all
 * @open: may refuse to open a node
 * @format: returns the format that arrives at a node
 * @expect: works out the channel and the link that a node is set up for
 * @s_stream: starts or stops all streams at once; without it, each is switched by itself
 *
 * The last four are called with the receiver's lock held.
 */
struct sim_csi_kind {
	const char *node_name;
	u32 num_nodes;
	bool keeps_format;
	bool ignores_rate;
	int (*add_blocks)(struct sim_csi *csi);
	int (*source_pad)(struct v4l2_subdev *source, struct fwnode_handle *endpoint);
	int (*link)(struct sim_csi_port *port);
	bool (*lists)(u32 code);
	int (*open)(struct sim_csi_node *node);
	int (*format)(struct sim_csi_node *node, struct v4l2_mbus_framefmt *format);
	int (*expect)(struct sim_csi_node *node, struct sim_frame *expected);
	int (*s_stream)(struct sim_csi_port *port, bool on);
};

struct sim_csi {
	struct device *dev;
	struct sim_csi_kind kind;
	struct sim_csi_block blocks[2];
	/* The block whose node gets the frame starts, in the place of the first video node */
	struct v4l2_subdev *event_block;
	struct media_device mdev;
	struct v4l2_device v4l2_dev;
	struct v4l2_async_notifier notifier;
	struct media_entity_notify new_entity;
	struct dentry *dir;
	/* The switches of the device tree */
	bool calls_frame_start;
	bool sends_frame_sync;
	bool leaves_streaming;
	bool only_stream_0;
	bool streams_in_sleep;
	bool ignores_lp11;
	/* Since a source last left; under the lock of the async lists */
	bool completed;
	/* Keeps the sources from going away, and covers starts and stops */
	struct mutex lock;
	struct sim_csi_port ports[SIM_CSI_PORTS];
	unsigned int num_ports;
};

/* standard.c; the receiver that does as V4L2's documentation says, but for its switches */
void sim_csi_choose_standard(struct sim_csi *csi);

/* source.c; called with the receiver's lock held */
int sim_source_format(struct sim_csi_node *node, struct v4l2_mbus_framefmt *format);
int sim_source_lanes(struct sim_csi_port *port, u32 pad, struct sim_frame *expected);
int sim_source_rate_control(struct sim_csi_port *port, struct sim_frame *expected);
int sim_source_s_stream(struct sim_csi_port *port, bool on);
int sim_source_start(struct sim_csi_node *node, const struct v4l2_mbus_framefmt *format,
		     u8 data_type);
void sim_source_stop(struct sim_csi_node *node);
void sim_source_suspend(struct sim_csi_port *port);
void sim_source_resume(struct sim_csi_port *port);
void sim_source_lost(struct sim_csi_port *port);

/* source.c; the handler of a port's interrupt */
void sim_source_vd(struct irq_work *work);

/* Whether a port's nodes are streams of its source. Otherwise node N takes channel N. */
static inline bool sim_source_has_streams(const struct sim_csi_port *port)
{
#ifdef CTL_SEN_LACKS_STREAMS
	return false;
#else
	return port->source->flags & V4L2_SUBDEV_FL_STREAMS && !port->csi->only_stream_0;
#endif
}

/* capture.c */
int sim_capture_init(struct sim_csi_port *port, u32 stream);
u8 sim_capture_data_type(u32 code);

/* capture.c; called with the board's lock held */
void sim_capture_frame_start(struct sim_csi_node *node, const struct sim_frame *frame);
void sim_capture_frame_end(struct sim_csi_node *node);

#endif
