/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The newest kernel's names for what the board needs of older ones. See tools/kbuild/features.mk.
 * It shares nothing with the module's compat/, whose other side the board's receivers are.
 */
#ifndef SIM_COMPAT_H
#define SIM_COMPAT_H

#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/irqdomain.h>
#include <linux/mutex.h>
#include <linux/platform_device.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-common.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>
#include <media/videobuf2-v4l2.h>

#ifndef scoped_guard
#define DEFINE_LOCK_GUARD_0(name, lock, unlock) \
	static inline void *sim_take_##name(void) { lock; return ZERO_SIZE_PTR; } \
	static inline void sim_give_##name(void **taken) { unlock; }

static inline void *sim_take_mutex(struct mutex *mutex)
{
	mutex_lock(mutex);

	return mutex;
}

static inline void sim_give_mutex(void **taken)
{
	mutex_unlock(*taken);
}

#define SIM_GUARD(name, variable) \
	void *variable __attribute__((__cleanup__(sim_give_##name))) = sim_take_##name
#define guard(name)	SIM_GUARD(name, __UNIQUE_ID(guard))
#define scoped_guard(name, ...) \
	for (SIM_GUARD(name, taken)(__VA_ARGS__), *once = taken; once; once = NULL)
#endif

#ifndef DEFINE_SHOW_STORE_ATTRIBUTE
#define DEFINE_SHOW_STORE_ATTRIBUTE(name) \
	static int name##_open(struct inode *inode, struct file *file) \
	{ return single_open(file, name##_show, inode->i_private); } \
	static const struct file_operations name##_fops = { \
		.owner = THIS_MODULE, .open = name##_open, .release = single_release, \
		.read = seq_read, .llseek = seq_lseek, .write = name##_write, \
	}
#endif

#ifndef kzalloc_obj
#define kzalloc_obj(object)	kzalloc(sizeof(object), GFP_KERNEL)
#endif

#ifndef abs_diff
#define abs_diff(a, b)		abs((long long)(a) - (long long)(b))
#endif

#ifndef in_range
#define in_range(value, first, count)	((value) - (first) < (count))
#endif

#ifndef DEFINE_SIMPLE_DEV_PM_OPS
#define DEFINE_SIMPLE_DEV_PM_OPS	SIMPLE_DEV_PM_OPS
#define pm_sleep_ptr			pm_ptr
#endif

#ifndef GPIOCHIP_IRQ_RESOURCE_HELPERS
/* Here gpiolib fills the chip in, and does the enabling itself. */
#define GPIOCHIP_IRQ_RESOURCE_HELPERS	.irq_request_resources = NULL
#define IRQCHIP_IMMUTABLE		0
#define gpiochip_enable_irq(gc, line)
#define gpiochip_disable_irq(gc, line)
#define gpio_irq_chip_set_chip(irq, ops) \
	((irq)->chip = devm_kmemdup(dev, ops, sizeof(struct irq_chip), GFP_KERNEL))
#endif

#ifdef CTL_SEN_LACKS_DOMAIN_IRQ
#define generic_handle_domain_irq(domain, line) generic_handle_irq(irq_find_mapping(domain, line))
#endif

#ifdef CTL_SEN_LACKS_DEFAULT_WQ
#define system_dfl_wq	system_unbound_wq
#endif

#ifdef CTL_SEN_LACKS_I2C_XFER
#define xfer	master_xfer
#endif

/* Defines <function>_op, for the `remove` of a platform driver. */
#ifdef CTL_SEN_LACKS_VOID_PLATFORM_REMOVE
#define SIM_DEFINE_REMOVE(function) \
	static int function##_op(struct platform_device *pdev) { function(pdev); return 0; }
#else
#define SIM_DEFINE_REMOVE(function) \
	static void function##_op(struct platform_device *pdev) { function(pdev); }
#endif

#ifdef CTL_SEN_LACKS_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*expired)(struct hrtimer *timer),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = expired;
}
#endif

#ifndef MEDIA_BUS_FMT_META_8
#define MEDIA_BUS_FMT_META_8	0x8001
#endif

#ifdef CTL_SEN_LACKS_STATE
#define v4l2_subdev_state	v4l2_subdev_pad_config
#endif

#ifndef v4l2_subdev_call_state_active
#define v4l2_subdev_call_state_active(sd, table, name, arg) \
	v4l2_subdev_call(sd, table, name, NULL, arg)
#endif

#ifdef CTL_SEN_LACKS_NEXT_LINK
#define media_pad_remote_pad_first	media_entity_remote_pad
#endif

#ifdef CTL_SEN_LACKS_PAD_PIPELINE
#define media_pipeline_start(pad, pipe)	media_pipeline_start((pad)->entity, pipe)
#define media_pipeline_stop(pad)	media_pipeline_stop((pad)->entity)
#endif

/* It cannot fail, but older kernels return a status that must be looked at. */
#ifdef CTL_SEN_LACKS_VOID_NOTIFY
#define media_device_register_entity_notify(...) \
	WARN_ON(media_device_register_entity_notify(__VA_ARGS__))
#endif

#ifdef CTL_SEN_LACKS_NUM_BUFFERS
#define vb2_get_num_buffers(queue)	((queue)->num_buffers)
#endif

#ifdef CTL_SEN_LACKS_NF_NAMES
#define v4l2_async_nf_unregister	v4l2_async_notifier_unregister
#define v4l2_async_nf_cleanup		v4l2_async_notifier_cleanup
#define SIM_NF(name)			v4l2_async_notifier_##name
#else
#define SIM_NF(name)			v4l2_async_nf_##name
#endif

/* The older core knows a source by its device, and is told the receiver on registration. */
#ifdef CTL_SEN_LACKS_CONNECTIONS
#define v4l2_async_connection	v4l2_async_subdev

static inline void sim_nf_init(struct v4l2_async_notifier *notifier, struct v4l2_device *v4l2_dev)
{
	SIM_NF(init)(notifier);
}

static inline int sim_nf_register(struct v4l2_async_notifier *notifier,
				  struct v4l2_device *v4l2_dev)
{
	return SIM_NF(register)(v4l2_dev, notifier);
}
#else
#define sim_nf_init	v4l2_async_nf_init

static inline int sim_nf_register(struct v4l2_async_notifier *notifier,
				  struct v4l2_device *v4l2_dev)
{
	return v4l2_async_nf_register(notifier);
}
#endif

#ifdef CTL_SEN_LACKS_NF_NAMES
#define v4l2_async_nf_add_fwnode_remote(notifier, endpoint, type) \
	((type *)v4l2_async_notifier_add_fwnode_remote_subdev(notifier, endpoint, sizeof(type)))
#endif

#ifdef CTL_SEN_LACKS_BUS_LANES
#define sim_bus_lanes(config)	ffs((config)->flags & V4L2_MBUS_CSI2_LANES)
#define sim_bus_flags(config)	((config)->flags)
#else
#define sim_bus_lanes(config)	((config)->bus.mipi_csi2.num_data_lanes)
#define sim_bus_flags(config)	((config)->bus.mipi_csi2.flags)
#endif

#ifdef CTL_SEN_LACKS_PAD_INTERVAL
#define sim_get_interval(sd, interval)	v4l2_subdev_call(sd, video, g_frame_interval, interval)
#else
#define sim_get_interval(sd, interval) \
	v4l2_subdev_call_state_active(sd, pad, get_frame_interval, interval)
#endif

#endif
