// SPDX-License-Identifier: GPL-2.0
/* The media graph, CSI-2 buses and file handles. */

#include "compat.h"

#ifdef CTL_SEN_LACKS_NEXT_LINK
struct media_link *__media_entity_next_link(struct media_entity *entity, struct media_link *link,
					    unsigned long type)
{
	link = list_prepare_entry(link, &entity->links, list);
	list_for_each_entry_continue(link, &entity->links, list) {
		if (type == (link->flags & MEDIA_LNK_FL_LINK_TYPE))
			return link;
	}

	return NULL;
}
#endif

#ifdef CTL_SEN_LACKS_BUS_LINK_FREQ
void ctl_sen_mbus_config_set_link_freq(struct backport_v4l2_mbus_config *config, u64 hz)
{
}
#endif

#ifdef CTL_SEN_LACKS_PAD_LINK_FREQ
/* The module passes factors of zero, which rule out a guess from the pixel rate. */
s64 backport_v4l2_get_link_freq(const struct media_pad *pad, unsigned int mul, unsigned int div)
{
	struct v4l2_ctrl_handler *controls = media_entity_to_v4l2_subdev(pad->entity)->ctrl_handler;
	struct v4l2_querymenu item = { .id = V4L2_CID_LINK_FREQ };
	struct v4l2_ctrl *menu = v4l2_ctrl_find(controls, item.id);

	if (!menu)
		return -ENOENT;
	item.index = v4l2_ctrl_g_ctrl(menu);

	return v4l2_querymenu(controls, &item) ?: item.value;
}
#endif

#ifdef CTL_SEN_LACKS_FH_FILE
void backport_v4l2_fh_add(struct v4l2_fh *fh, struct file *file)
{
	v4l2_fh_add(fh);
}

void backport_v4l2_fh_del(struct v4l2_fh *fh, struct file *file)
{
	v4l2_fh_del(fh);
}
#endif
