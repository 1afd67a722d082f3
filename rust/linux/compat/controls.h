/* SPDX-License-Identifier: GPL-2.0 */
/* The standard controls that older kernels do not know, or judge differently. */

#ifndef CTL_SEN_COMPAT_CONTROLS_H
#define CTL_SEN_COMPAT_CONTROLS_H

#include <media/v4l2-ctrls.h>

#ifndef V4L2_CID_HDR_SENSOR_MODE
#define CTL_SEN_LACKS_HDR_MODE
#define V4L2_CID_HDR_SENSOR_MODE			(V4L2_CID_CAMERA_CLASS_BASE + 36)
#endif

#ifndef V4L2_CID_COLORIMETRY_CLASS
#define CTL_SEN_LACKS_HDR10
#define V4L2_CID_COLORIMETRY_CLASS			0x00a50001
#define V4L2_CID_COLORIMETRY_HDR10_CLL_INFO		0x00a50900
#define V4L2_CID_COLORIMETRY_HDR10_MASTERING_DISPLAY	0x00a50901
#define V4L2_CTRL_TYPE_HDR10_CLL_INFO			0x0110
#define V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY		0x0111

/* The names that bindgen gives to values of enums */
#define v4l2_ctrl_type_V4L2_CTRL_TYPE_HDR10_CLL_INFO	V4L2_CTRL_TYPE_HDR10_CLL_INFO
#define v4l2_ctrl_type_V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY \
	V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY

struct v4l2_ctrl_hdr10_cll_info {
	u16 max_content_light_level, max_pic_average_light_level;
};

struct v4l2_ctrl_hdr10_mastering_display {
	u16 display_primaries_x[3], display_primaries_y[3];
	u16 white_point_x, white_point_y;
	u32 max_display_mastering_luminance, min_display_mastering_luminance;
};
#endif

#if defined(CTL_SEN_LACKS_HDR_MODE) || defined(CTL_SEN_LACKS_HDR10)
struct v4l2_ctrl *backport_v4l2_ctrl_new_custom(struct v4l2_ctrl_handler *handler,
						const struct v4l2_ctrl_config *config, void *priv);
#endif

int backport___v4l2_ctrl_s_ctrl_compound(struct v4l2_ctrl *ctrl, enum v4l2_ctrl_type type,
					 const void *value);

#endif /* CTL_SEN_COMPAT_CONTROLS_H */
