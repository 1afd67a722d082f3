// SPDX-License-Identifier: GPL-2.0
/* Rockchip's drivers, which are V4L2 subdevices whose modes may have HDR. */

#undef LINUX_VERSION_CODE
#define LINUX_VERSION_CODE KERNEL_VERSION(5, 10, 0)
#define V4L2_MBUS_CSI2_1_LANE 1
#define V4L2_MBUS_CSI2_2_LANE 2
#define V4L2_MBUS_CSI2_3_LANE 4
#define V4L2_MBUS_CSI2_4_LANE 8
#define V4L2_MBUS_CSI2_CHANNEL_0 0x10
#define V4L2_MBUS_CSI2_CHANNEL_1 0x20
#define V4L2_MBUS_CSI2_CHANNEL_2 0x40
#define V4L2_MBUS_CSI2_CHANNEL_3 0x80
#define V4L2_MBUS_CSI2_CONTINUOUS_CLOCK 0x100
#define V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK 0x200
#define of_property_read_string(node, name, value) \
	(strncmp(name, "rockchip,camera-module", 22) ? -EINVAL : (*(value) = "", 0))
#define of_property_count_elems_of_size(...) __choice("lanes")
#define fwnode_property_read_u32_array(...) __choice("lanes")
#define of_parse_phandle(...) 0

enum { NO_HDR, HDR_X2 = 5, HDR_X3 };
enum { PAD0, PAD1, PAD2, PAD3, PAD_MAX };

/* Returns 0 unless there is such a mode. The list of intervals has an entry for each. */
static int __list_interval(int index, __any entry)
{
	__any pad = __sd->ops->pad;

	entry->index = index;
	entry->code = __format.format.code;
	return pad->enum_frame_interval && !pad->enum_frame_interval(__sd, &__state, entry);
}

static int family_mode(int index)
{
	struct v4l2_subdev_frame_interval_enum entry = {};
	struct rkmodule_hdr_cfg hdr = {};
	__any core = __sd->ops->core;

	__call_pad(__sd->ops->pad->get_fmt, &__format);
	if (__list_interval(0, &entry)) {
		if (!__list_interval(index, &entry))
			return 0;
		__format.format = (struct v4l2_mbus_framefmt){
			entry.width, entry.height, entry.code };
		__fact("width", entry.width);
		__fact("height", entry.height);
		if (entry.reserved[0] != NO_HDR)
			return __fact("skip", "it has HDR"), 1;
	} else if (!__list_mode(index) && index) {
		return 0;
	}
	__set_format();
	if (!core->ioctl || core->ioctl(__sd, RKMODULE_GET_HDR_CFG, &hdr) || hdr.hdr_mode == NO_HDR)
		return 1;
	hdr.hdr_mode = NO_HDR;
	if (core->ioctl(__sd, RKMODULE_SET_HDR_CFG, &hdr))
		__fact("skip", "it has HDR");
	__reset_blanking();
	return 1;
}

/* These drivers' blanking and pixel rate often disagree with their frame rate, which holds. */
static void family_describe(void)
{
	struct v4l2_mbus_config bus = {};
	__any ops = __sd->ops;

	__describe_format();
	if (!ops->video->g_frame_interval)
		__describe_line();
	if (ops->pad->get_mbus_config)
		ops->pad->get_mbus_config(__sd, 0, &bus);
	else if (ops->video->g_mbus_config)
		ops->video->g_mbus_config(__sd, &bus);
	if (bus.type && bus.type != V4L2_MBUS_CSI2_DPHY)
		__fact("skip", "its interface is not MIPI");
	else if (bus.flags & 15)
		__fact("lanes", fls(bus.flags & 15));
	else if (bus.bus.mipi_csi2.num_data_lanes)
		__fact("lanes", bus.bus.mipi_csi2.num_data_lanes);
	__describe_area(V4L2_SEL_TGT_CROP_BOUNDS, "active_left", "active_top", "active_width",
			"active_height");
}
