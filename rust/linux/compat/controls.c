// SPDX-License-Identifier: GPL-2.0
/* The standard controls that older kernels do not know, or judge differently. */

#include "compat.h"

/* The lowest display luminances that V4L2 accepts, in 0.0001 cd/m2 */
#define LEAST_MAX_LUMINANCE	50000
#define LEAST_MIN_LUMINANCE	1

#ifdef CTL_SEN_LACKS_HDR10
#define UNUSED_COMPOUND_TYPE	0x0fff

static bool hdr10_equal(const struct v4l2_ctrl *ctrl, u32 index, union v4l2_ctrl_ptr one,
			union v4l2_ctrl_ptr other)
{
	return !memcmp(one.p_const, other.p_const, ctrl->elem_size);
}

static void hdr10_init(const struct v4l2_ctrl *ctrl, u32 index, union v4l2_ctrl_ptr value)
{
	memset(value.p, 0, ctrl->elem_size);
	if (ctrl->p_def.p_const)
		memcpy(value.p, ctrl->p_def.p_const, ctrl->elem_size);
}

static void hdr10_log(const struct v4l2_ctrl *ctrl)
{
	pr_cont("HDR10");
}

/* The controls are read-only. A source that has nothing to say of its display sends zeros. */
static int hdr10_validate(const struct v4l2_ctrl *ctrl, u32 index, union v4l2_ctrl_ptr value)
{
	bool is_display = ctrl->id == V4L2_CID_COLORIMETRY_HDR10_MASTERING_DISPLAY;

	return is_display && !memchr_inv(value.p_const, 0, ctrl->elem_size) ? -EINVAL : 0;
}

static const struct v4l2_ctrl_type_ops hdr10_ops = {
	.equal = hdr10_equal,
	.init = hdr10_init,
	.log = hdr10_log,
	.validate = hdr10_validate,
};

/* These kernels take the two types for H.264's, and would give a new control the size of those. */
static struct v4l2_ctrl *hdr10_new(struct v4l2_ctrl_handler *handler,
				   struct v4l2_ctrl_config *config, enum v4l2_ctrl_type type)
{
	struct v4l2_ctrl *ctrl;

	config->type = UNUSED_COMPOUND_TYPE;
	config->type_ops = &hdr10_ops;
	ctrl = v4l2_ctrl_new_custom(handler, config, NULL);
	if (ctrl)
		ctrl->type = type;

	return ctrl;
}
#endif

#if defined(CTL_SEN_LACKS_HDR_MODE) || defined(CTL_SEN_LACKS_HDR10)
/* The core looks a standard control's name and type up by its id, unless it is given them. */
struct v4l2_ctrl *backport_v4l2_ctrl_new_custom(struct v4l2_ctrl_handler *handler,
						const struct v4l2_ctrl_config *config, void *priv)
{
	struct v4l2_ctrl_config full = *config;

	switch (full.id) {
	case V4L2_CID_HDR_SENSOR_MODE:
		full.name = "HDR Sensor Mode";
		full.type = V4L2_CTRL_TYPE_MENU;
		break;
#ifdef CTL_SEN_LACKS_HDR10
	case V4L2_CID_COLORIMETRY_CLASS:
		full.name = "Colorimetry Controls";
		full.type = V4L2_CTRL_TYPE_CTRL_CLASS;
		full.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY;
		break;
	case V4L2_CID_COLORIMETRY_HDR10_CLL_INFO:
		full.name = "HDR10 Content Light Info";
		full.elem_size = sizeof(struct v4l2_ctrl_hdr10_cll_info);
		return hdr10_new(handler, &full, V4L2_CTRL_TYPE_HDR10_CLL_INFO);
	case V4L2_CID_COLORIMETRY_HDR10_MASTERING_DISPLAY:
		full.name = "HDR10 Mastering Display";
		full.elem_size = sizeof(struct v4l2_ctrl_hdr10_mastering_display);
		return hdr10_new(handler, &full, V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY);
#endif
	}

	return v4l2_ctrl_new_custom(handler, &full, priv);
}
#endif

/*
 * A luminance of zero means "unknown". No header shows whether a kernel accepts
 * that, so a kernel that refuses it is given the least valid luminance in its
 * place.
 */
int backport___v4l2_ctrl_s_ctrl_compound(struct v4l2_ctrl *ctrl, enum v4l2_ctrl_type type,
					 const void *value)
{
	struct v4l2_ctrl_hdr10_mastering_display display;
	int error = __v4l2_ctrl_s_ctrl_compound(ctrl, type, value);

	if (error != -EINVAL || ctrl->id != V4L2_CID_COLORIMETRY_HDR10_MASTERING_DISPLAY)
		return error;

	memcpy(&display, value, sizeof(display));
	if (!display.white_point_x)
		return error;
	if (!display.max_display_mastering_luminance)
		display.max_display_mastering_luminance = LEAST_MAX_LUMINANCE;
	if (!display.min_display_mastering_luminance)
		display.min_display_mastering_luminance = LEAST_MIN_LUMINANCE;

	return __v4l2_ctrl_s_ctrl_compound(ctrl, type, &display);
}
