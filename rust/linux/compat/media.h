/* SPDX-License-Identifier: GPL-2.0 */
/* The media graph, CSI-2 buses and file handles. */

#ifndef CTL_SEN_COMPAT_MEDIA_H
#define CTL_SEN_COMPAT_MEDIA_H

#include <media/media-entity.h>
#include <media/v4l2-fh.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-mediabus.h>

#ifndef MEDIA_BUS_FMT_Y16_1X16
#define MEDIA_BUS_FMT_Y16_1X16		0x202e
#endif

#ifndef MEDIA_BUS_FMT_META_8
#define MEDIA_BUS_FMT_META_8		0x8001
#endif

/* The names that bindgen gives to values of enums */
#ifdef CTL_SEN_LACKS_COLOUR_LIMITS
#define backport_v4l2_colorspace_V4L2_COLORSPACE_LAST		13
#define backport_v4l2_ycbcr_encoding_V4L2_YCBCR_ENC_LAST	9
#define backport_v4l2_xfer_func_V4L2_XFER_FUNC_LAST		8
#endif

#ifdef CTL_SEN_LACKS_NEXT_LINK
struct media_link *__media_entity_next_link(struct media_entity *entity, struct media_link *link,
					    unsigned long type);
#endif

#ifdef CTL_SEN_LACKS_PAD_PIPELINE
#define media_pad_is_streaming(pad)	(!!READ_ONCE((pad)->entity->pipe))
#endif

#ifdef CTL_SEN_LACKS_BUS_LANES
typedef struct v4l2_fwnode_bus_mipi_csi2 v4l2_mbus_config_mipi_csi2;

struct backport_v4l2_mbus_config {
	enum v4l2_mbus_type type;
	union {
		v4l2_mbus_config_mipi_csi2 mipi_csi2;
	} bus;
};
#else
#define backport_v4l2_mbus_config	v4l2_mbus_config
#endif

/* Where the kernel lacks link_freq, receivers read V4L2_CID_LINK_FREQ. */
#ifdef CTL_SEN_LACKS_BUS_LINK_FREQ
#define ctl_sen_mbus_config_set_link_freq ctl_sen_mbus_config_set_link_freq
void ctl_sen_mbus_config_set_link_freq(struct backport_v4l2_mbus_config *config, u64 hz);
#endif

#ifdef CTL_SEN_LACKS_PAD_LINK_FREQ
s64 backport_v4l2_get_link_freq(const struct media_pad *pad, unsigned int mul, unsigned int div);
#endif

#ifdef CTL_SEN_LACKS_FH_FILE
void backport_v4l2_fh_add(struct v4l2_fh *fh, struct file *file);
void backport_v4l2_fh_del(struct v4l2_fh *fh, struct file *file);
#endif

#endif /* CTL_SEN_COMPAT_MEDIA_H */
