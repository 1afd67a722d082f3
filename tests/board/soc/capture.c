// SPDX-License-Identifier: GPL-2.0
/*
 * A capture node. A frame takes a buffer when it starts, and is drawn into it
 * once it has ended.
 */

#include <media/mipi-csi2.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-vmalloc.h>

#include "csi.h"

struct sim_csi_buffer {
	struct vb2_v4l2_buffer vb;
	struct list_head entry;
	struct sim_frame frame;
};

#define MAX_SIZE	8192

struct capture_layout {
	u32 code;
	u32 fourcc;
	u8 data_type;
	/* In the first plane */
	u8 pixel_bytes;
	/* A row has a whole number of groups of this many pixels. */
	u8 group;
	/* A plane of half the height follows. */
	bool chroma_plane;
};

static const struct capture_layout layouts[] = {
	{ MEDIA_BUS_FMT_SBGGR10_1X10, V4L2_PIX_FMT_SBGGR10, MIPI_CSI2_DT_RAW10, 2, 1 },
	{ MEDIA_BUS_FMT_SGBRG10_1X10, V4L2_PIX_FMT_SGBRG10, MIPI_CSI2_DT_RAW10, 2, 1 },
	{ MEDIA_BUS_FMT_SGRBG10_1X10, V4L2_PIX_FMT_SGRBG10, MIPI_CSI2_DT_RAW10, 2, 1 },
	{ MEDIA_BUS_FMT_SRGGB10_1X10, V4L2_PIX_FMT_SRGGB10, MIPI_CSI2_DT_RAW10, 2, 1 },
	{ MEDIA_BUS_FMT_SBGGR12_1X12, V4L2_PIX_FMT_SBGGR12, MIPI_CSI2_DT_RAW12, 2, 1 },
	{ MEDIA_BUS_FMT_SGBRG12_1X12, V4L2_PIX_FMT_SGBRG12, MIPI_CSI2_DT_RAW12, 2, 1 },
	{ MEDIA_BUS_FMT_SGRBG12_1X12, V4L2_PIX_FMT_SGRBG12, MIPI_CSI2_DT_RAW12, 2, 1 },
	{ MEDIA_BUS_FMT_SRGGB12_1X12, V4L2_PIX_FMT_SRGGB12, MIPI_CSI2_DT_RAW12, 2, 1 },
	{ MEDIA_BUS_FMT_Y10_1X10, V4L2_PIX_FMT_Y10, MIPI_CSI2_DT_RAW10, 2, 1 },
	{ MEDIA_BUS_FMT_RGB888_1X24, V4L2_PIX_FMT_BGR24, MIPI_CSI2_DT_RGB888, 3, 1 },
	{ MEDIA_BUS_FMT_UYVY8_1X16, V4L2_PIX_FMT_UYVY, MIPI_CSI2_DT_YUV422_8B, 2, 2 },
#ifdef V4L2_PIX_FMT_Y210
	{ MEDIA_BUS_FMT_UYVY10_1X20, V4L2_PIX_FMT_Y210, MIPI_CSI2_DT_YUV422_10B, 4, 2 },
#endif
	{ MEDIA_BUS_FMT_UYYVYY8_0_5X24, V4L2_PIX_FMT_NV12, MIPI_CSI2_DT_YUV420_8B_LEGACY, 1, 2,
	  true },
	{ MEDIA_BUS_FMT_META_8, V4L2_PIX_FMT_GREY, MIPI_CSI2_DT_EMBEDDED_8B, 1, 1 },
};

static const struct capture_layout *find_layout(u32 code)
{
	/* Two names for the same packets */
	if (code == MEDIA_BUS_FMT_BGR888_1X24)
		code = MEDIA_BUS_FMT_RGB888_1X24;

	for (unsigned int i = 0; i < ARRAY_SIZE(layouts); i++)
		if (layouts[i].code == code)
			return &layouts[i];

	return NULL;
}

/* Returns 0 for a bus code that the receiver does not know. */
u8 sim_capture_data_type(u32 code)
{
	const struct capture_layout *layout = find_layout(code);

	return layout ? layout->data_type : 0;
}

static struct sim_csi_buffer *take_buffer(struct list_head *list)
{
	struct sim_csi_buffer *buffer;

	buffer = list_first_entry_or_null(list, struct sim_csi_buffer, entry);
	if (buffer)
		list_del(&buffer->entry);

	return buffer;
}

static enum sim_csi_outcome capture_judge(const struct sim_csi_node *node,
					  const struct sim_frame *frame)
{
	const struct sim_frame *expected = &node->expected;

	if (node->port->sink.awaits_lp11)
		return SIM_CSI_NO_LP11;
	if (frame->lanes != expected->lanes || frame->cphy != expected->cphy)
		return SIM_CSI_BAD_LANES;
	if (frame->link_freq != expected->link_freq && !node->port->csi->kind.ignores_rate)
		return SIM_CSI_BAD_RATE;
	if (frame->gated_clock && !expected->gated_clock)
		return SIM_CSI_BAD_CLOCK;
	if (frame->data_type != expected->data_type)
		return SIM_CSI_BAD_TYPE;
	if (frame->width != expected->width || frame->height != expected->height)
		return SIM_CSI_BAD_SIZE;
	if (list_empty(&node->empty))
		return SIM_CSI_NO_BUFFER;

	return SIM_CSI_DELIVERED;
}

static void capture_abandon_frame(struct sim_csi_node *node)
{
	list_add(&node->filling->entry, &node->empty);
	node->filling = NULL;
}

void sim_capture_frame_start(struct sim_csi_node *node, const struct sim_frame *frame)
{
	u32 sequence = node->sequence++;
	enum sim_csi_outcome outcome;

	if (node->filling) {
		node->outcomes[SIM_CSI_INCOMPLETE]++;
		capture_abandon_frame(node);
	}

	outcome = capture_judge(node, frame);
	if (outcome != SIM_CSI_DELIVERED) {
		node->outcomes[outcome]++;
		return;
	}

	node->filling = take_buffer(&node->empty);
	node->filling->frame = *frame;
	node->filling->vb.sequence = sequence;
	node->filling->vb.field = V4L2_FIELD_NONE;
	node->filling->vb.vb2_buf.timestamp = sim_now();
}

void sim_capture_frame_end(struct sim_csi_node *node)
{
	if (!node->filling)
		return;

	node->outcomes[SIM_CSI_DELIVERED]++;
	list_add_tail(&node->filling->entry, &node->received);
	node->filling = NULL;
	queue_work(system_dfl_wq, &node->draw);
}

static struct sim_csi_buffer *take_buffer_locked(struct list_head *list)
{
	guard(sim)();

	return take_buffer(list);
}

/* Embedded data counts up along a row, and each row starts 16 above the last. */
static void draw_embedded(const struct sim_frame *frame, u8 *data)
{
	for (u32 row = 0; row < frame->height; row++)
		for (u32 column = 0; column < frame->width; column++)
			*data++ = 16 * row + column;
}

static void capture_draw(struct work_struct *work)
{
	struct sim_csi_node *node = container_of(work, struct sim_csi_node, draw);
	struct sim_csi_buffer *buffer;

	while ((buffer = take_buffer_locked(&node->received))) {
		struct vb2_buffer *vb = &buffer->vb.vb2_buf;

		if (buffer->frame.data_type == MIPI_CSI2_DT_EMBEDDED_8B)
			draw_embedded(&buffer->frame, vb2_plane_vaddr(vb, 0));
		else
			sim_frame_draw(&buffer->frame, vb2_plane_vaddr(vb, 0), node->buffer_size);
		vb2_buffer_done(vb, VB2_BUF_STATE_DONE);
	}
}

static void capture_return_buffers(struct sim_csi_node *node, enum vb2_buffer_state state)
{
	struct sim_csi_buffer *buffer;

	flush_work(&node->draw);
	scoped_guard(sim)
		if (node->filling)
			capture_abandon_frame(node);

	while ((buffer = take_buffer_locked(&node->empty)))
		vb2_buffer_done(&buffer->vb.vb2_buf, state);
}

/* Adopts the format that arrives, or checks it against the node's. On failure that stays. */
static int capture_follow_source(struct sim_csi_node *node)
{
	const struct sim_csi_kind *kind = &node->port->csi->kind;
	struct v4l2_mbus_framefmt format;
	int ret;

	ret = node->port->source ? kind->format(node, &format) : -ENODEV;
	if (ret)
		return ret;
	if (kind->keeps_format)
		return find_layout(format.code) == find_layout(node->format.code) &&
		       format.width == node->format.width &&
		       format.height == node->format.height ? 0 : -EPIPE;
	if (!find_layout(format.code) || !in_range(format.width, 1, MAX_SIZE) ||
	    !in_range(format.height, 1, MAX_SIZE))
		return -EPIPE;
	node->format = format;

	return 0;
}

static void capture_pix_format(const struct sim_csi_node *node, struct v4l2_pix_format *pix)
{
	const struct capture_layout *layout = find_layout(node->format.code);

	v4l2_fill_pix_format(pix, &node->format);
	pix->pixelformat = layout->fourcc;
	pix->bytesperline = round_up(pix->width, layout->group) * layout->pixel_bytes;
	pix->sizeimage = pix->bytesperline * pix->height;
	if (layout->chroma_plane)
		pix->sizeimage += pix->bytesperline * DIV_ROUND_UP(pix->height, 2);
}

static void capture_current_format(struct sim_csi_node *node, struct v4l2_pix_format *pix)
{
	scoped_guard(mutex, &node->port->csi->lock)
		capture_follow_source(node);
	capture_pix_format(node, pix);
}

static int capture_queue_setup(struct vb2_queue *queue, unsigned int *num_buffers,
			       unsigned int *num_planes, unsigned int sizes[],
			       struct device *alloc_devs[])
{
	struct sim_csi_node *node = vb2_get_drv_priv(queue);
	struct v4l2_pix_format pix;

	if (!vb2_get_num_buffers(queue)) {
		capture_current_format(node, &pix);
		node->buffer_size = pix.sizeimage;
	}

	if (*num_planes)
		return *num_planes == 1 && sizes[0] >= node->buffer_size ? 0 : -EINVAL;

	*num_planes = 1;
	sizes[0] = node->buffer_size;

	return 0;
}

static int capture_buf_prepare(struct vb2_buffer *vb)
{
	struct sim_csi_node *node = vb2_get_drv_priv(vb->vb2_queue);

	if (vb2_plane_size(vb, 0) < node->buffer_size || !vb2_plane_vaddr(vb, 0))
		return -EINVAL;
	vb2_set_plane_payload(vb, 0, node->buffer_size);

	return 0;
}

static void capture_buf_queue(struct vb2_buffer *vb)
{
	struct sim_csi_buffer *buffer = container_of(vb, struct sim_csi_buffer, vb.vb2_buf);
	struct sim_csi_node *node = vb2_get_drv_priv(vb->vb2_queue);

	guard(sim)();
	list_add_tail(&buffer->entry, &node->empty);
}

static int capture_start_source(struct sim_csi_node *node)
{
	struct v4l2_pix_format pix;
	int ret;

	guard(mutex)(&node->port->csi->lock);

	ret = capture_follow_source(node);
	if (ret)
		return ret;

	capture_pix_format(node, &pix);
	if (pix.sizeimage != node->buffer_size)
		return -EPIPE;

	return sim_source_start(node, &node->format, find_layout(node->format.code)->data_type);
}

static int capture_start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct sim_csi_node *node = vb2_get_drv_priv(queue);
	int ret = capture_start_source(node);

	if (ret)
		capture_return_buffers(node, VB2_BUF_STATE_QUEUED);

	return ret;
}

static void capture_stop_streaming(struct vb2_queue *queue)
{
	struct sim_csi_node *node = vb2_get_drv_priv(queue);

	scoped_guard(mutex, &node->port->csi->lock)
		sim_source_stop(node);
	capture_return_buffers(node, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops capture_queue_ops = {
	.queue_setup = capture_queue_setup,
	.buf_prepare = capture_buf_prepare,
	.buf_queue = capture_buf_queue,
	.start_streaming = capture_start_streaming,
	.stop_streaming = capture_stop_streaming,
#ifdef CTL_SEN_LACKS_STREAMS
	.wait_prepare = vb2_ops_wait_prepare,
	.wait_finish = vb2_ops_wait_finish,
#endif
};

static int capture_querycap(struct file *file, void *fh, struct v4l2_capability *cap)
{
	struct sim_csi_node *node = video_drvdata(file);
	struct media_device *mdev = &node->port->csi->mdev;

	strscpy(cap->driver, mdev->driver_name, sizeof(cap->driver));
	strscpy(cap->card, mdev->model, sizeof(cap->card));
	strscpy(cap->bus_info, mdev->bus_info, sizeof(cap->bus_info));

	return 0;
}

static int capture_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc)
{
	struct sim_csi_node *node = video_drvdata(file);
	bool (*lists)(u32 code) = node->port->csi->kind.lists;
	const struct capture_layout *layout = NULL;

	if (desc->mbus_code && !desc->index && (!lists || lists(desc->mbus_code)))
		layout = find_layout(desc->mbus_code);
	else if (!desc->mbus_code && desc->index < ARRAY_SIZE(layouts))
		layout = &layouts[desc->index];
	if (!layout)
		return -EINVAL;
	desc->pixelformat = layout->fourcc;

	return 0;
}

static int capture_enum_framesizes(struct file *file, void *fh, struct v4l2_frmsizeenum *size)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(layouts) && !size->index; i++) {
		if (layouts[i].fourcc != size->pixel_format)
			continue;
		size->type = V4L2_FRMSIZE_TYPE_CONTINUOUS;
		size->stepwise = (struct v4l2_frmsize_stepwise){ 1, MAX_SIZE, 1, 1, MAX_SIZE, 1 };

		return 0;
	}

	return -EINVAL;
}

/* Unless the node keeps a format of its own, the only one on offer is the source's. */
static int capture_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	capture_current_format(video_drvdata(file), &format->fmt.pix);

	return 0;
}

static int capture_set_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	struct sim_csi_node *node = video_drvdata(file);
	const struct v4l2_pix_format *pix = &format->fmt.pix;

	if (!node->port->csi->kind.keeps_format)
		return capture_fmt(file, fh, format);
	if (vb2_is_busy(&node->queue))
		return -EBUSY;

	node->format.width = clamp_val(pix->width, 1, MAX_SIZE);
	node->format.height = clamp_val(pix->height, 1, MAX_SIZE);
	for (unsigned int i = 0; i < ARRAY_SIZE(layouts); i++)
		if (layouts[i].fourcc == pix->pixelformat)
			node->format.code = layouts[i].code;

	return capture_fmt(file, fh, format);
}

static int capture_open(struct file *file)
{
	struct sim_csi_node *node = video_drvdata(file);
	struct sim_csi *csi = node->port->csi;
	int ret = 0;

	if (csi->kind.open) {
		guard(mutex)(&csi->lock);
		ret = csi->kind.open(node);
	}

	return ret ?: v4l2_fh_open(file);
}

static const struct v4l2_ioctl_ops capture_ioctl_ops = {
	.vidioc_querycap = capture_querycap,
	.vidioc_enum_fmt_vid_cap = capture_enum_fmt,
	.vidioc_enum_framesizes = capture_enum_framesizes,
	.vidioc_g_fmt_vid_cap = capture_fmt,
	.vidioc_s_fmt_vid_cap = capture_set_fmt,
	.vidioc_try_fmt_vid_cap = capture_fmt,
	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
};

static const struct v4l2_file_operations capture_fops = {
	.owner = THIS_MODULE,
	.open = capture_open,
	.release = vb2_fop_release,
	.unlocked_ioctl = video_ioctl2,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
};

int sim_capture_init(struct sim_csi_port *port, u32 stream)
{
	struct sim_csi_node *node = &port->nodes[stream];
	struct video_device *vdev = &node->vdev;
	struct vb2_queue *queue = &node->queue;
	struct sim_csi *csi = port->csi;
	int ret;

	node->port = port;
	node->stream = stream;
	node->format = (struct v4l2_mbus_framefmt) {
		.width = 640,
		.height = 480,
		.code = layouts[0].code,
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_RAW,
	};
	mutex_init(&node->queue_lock);
	INIT_WORK(&node->draw, capture_draw);
	INIT_LIST_HEAD(&node->empty);
	INIT_LIST_HEAD(&node->received);

	queue->type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	queue->io_modes = VB2_MMAP | VB2_DMABUF;
	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
	queue->buf_struct_size = sizeof(struct sim_csi_buffer);
	queue->ops = &capture_queue_ops;
	queue->mem_ops = &vb2_vmalloc_memops;
	queue->lock = &node->queue_lock;
	queue->dev = csi->dev;
	queue->drv_priv = node;
	ret = vb2_queue_init(queue);
	if (ret)
		return ret;

	if (csi->kind.node_name)
		snprintf(vdev->name, sizeof(vdev->name), csi->kind.node_name, stream);
	else
		snprintf(vdev->name, sizeof(vdev->name), "sim-csi port %td stream %u",
			 port - csi->ports, stream);
	vdev->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING | V4L2_CAP_IO_MC;
	vdev->v4l2_dev = &csi->v4l2_dev;
	vdev->fops = &capture_fops;
	vdev->ioctl_ops = &capture_ioctl_ops;
	vdev->release = video_device_release_empty;
	vdev->lock = &node->queue_lock;
	vdev->queue = queue;
	video_set_drvdata(vdev, node);

	node->pad.flags = MEDIA_PAD_FL_SINK;

	return media_entity_pads_init(&vdev->entity, 1, &node->pad);
}
