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

struct sim_csi {
	struct device *dev;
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
	bool calls_s_stream;
	bool streams_in_sleep;
	bool ignores_lp11;
	/* Since a source last left; under the lock of the async lists */
	bool completed;
	/* Keeps the sources from going away, and covers starts and stops */
	struct mutex lock;
	struct sim_csi_port ports[SIM_CSI_PORTS];
	unsigned int num_ports;
};

/* source.c; called with the receiver's lock held */
int sim_source_format(struct sim_csi_node *node, struct v4l2_mbus_framefmt *format);
int sim_source_start(struct sim_csi_node *node, const struct v4l2_mbus_framefmt *format,
		     u8 data_type);
void sim_source_stop(struct sim_csi_node *node);
void sim_source_suspend(struct sim_csi_port *port);
void sim_source_resume(struct sim_csi_port *port);
void sim_source_lost(struct sim_csi_port *port);

/* source.c; the handler of a port's interrupt */
void sim_source_vd(struct irq_work *work);

/* capture.c */
int sim_capture_init(struct sim_csi_port *port, u32 stream);
u8 sim_capture_data_type(u32 code);

/* capture.c; called with the board's lock held */
void sim_capture_frame_start(struct sim_csi_node *node, const struct sim_frame *frame);
void sim_capture_frame_end(struct sim_csi_node *node);

#endif
