// SPDX-License-Identifier: GPL-2.0
/*
 * The kit's I2C address translator, for a kernel that has none or an older one.
 * It is a module of its own in the first case, and part of ctl_sen.ko in the second.
 */

#include <linux/device.h>
#include <linux/module.h>
#include <linux/of.h>

#ifdef CTL_SEN_LACKS_I2C_XFER
#define xfer master_xfer
#endif

#ifdef CTL_SEN_LACKS_SET_NODE
static void device_set_node(struct device *dev, struct fwnode_handle *node)
{
	dev->fwnode = node;
	dev->of_node = to_of_node(node);
}
#endif

#ifndef mutex_init_with_key
#define mutex_init_with_key(lock, key)	__mutex_init(lock, #lock, key)
#endif

#ifndef kzalloc_flex
#define kzalloc_flex(object, member, count) \
	kzalloc(struct_size((typeof(object) *)NULL, member, count), GFP_KERNEL)
#endif

/* Older kernels take a namespace without quotes. */
#undef EXPORT_SYMBOL_NS_GPL
#ifdef CTL_SEN_ATR_INSIDE
#define EXPORT_SYMBOL_NS_GPL(symbol, namespace)
#undef MODULE_AUTHOR
#define MODULE_AUTHOR(text)
#undef MODULE_DESCRIPTION
#define MODULE_DESCRIPTION(text)
#else
#define EXPORT_SYMBOL_NS_GPL(symbol, ...)	EXPORT_SYMBOL_GPL(symbol)
#endif

#include <drivers/i2c/i2c-atr.c>
