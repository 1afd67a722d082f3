// SPDX-License-Identifier: GPL-2.0
/* What Rust cannot express: inline functions, tracepoints, parameters and an export. */

#include <linux/freezer.h>
#include <linux/hrtimer.h>
#include <linux/irq.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/sched.h>
#include <linux/wait_bit.h>

#include "ctl_sen.h"
#include "shims.h"

#define CREATE_TRACE_POINTS
#include <trace/events/ctl_sen.h>

char *ctl_sen_cfg_path = "null";
module_param_named(sen_cfg_path, ctl_sen_cfg_path, charp, 0444);
MODULE_PARM_DESC(sen_cfg_path, "Sensor settings file, read once at load (default: null, no file)");

bool ctl_sen_frame_sync = true;
module_param_named(frame_sync, ctl_sen_frame_sync, bool, 0644);
MODULE_PARM_DESC(frame_sync, "Take frame starts from the receiver's events (default: yes)");

bool ctl_sen_keep_power;
module_param_named(keep_power, ctl_sen_keep_power, bool, 0644);
MODULE_PARM_DESC(keep_power, "Leave a chip powered after a failed probe, to measure it (default: no)");

DEFINE_MUTEX(ctl_sen_globals_lock); /* The statics of global.rs */
DEFINE_MUTEX(ctl_sen_naming_lock); /* The serializers' power-up address */
DEFINE_MUTEX(ctl_sen_translation_lock); /* A transfer through an address translator */

void ctl_sen_frame_start(struct v4l2_subdev *sensor)
{
	ctl_sen_rust_frame_start(sensor);
}
EXPORT_SYMBOL_GPL(ctl_sen_frame_start);

u64 ctl_sen_div64_u64(u64 dividend, u64 divisor)
{
	return div64_u64(dividend, divisor);
}

int ctl_sen_i2c_check_functionality(struct i2c_adapter *adapter, u32 functions)
{
	return i2c_check_functionality(adapter, functions);
}

void ctl_sen_i2c_lock_bus(struct i2c_adapter *adapter, unsigned int flags)
{
	i2c_lock_bus(adapter, flags);
}

void ctl_sen_i2c_unlock_bus(struct i2c_adapter *adapter, unsigned int flags)
{
	i2c_unlock_bus(adapter, flags);
}

#ifndef ctl_sen_init_delayed_work
void ctl_sen_init_delayed_work(struct delayed_work *work, work_func_t function,
			       struct lock_class_key *key)
{
	INIT_DELAYED_WORK(work, function);
	__INIT_WORK_KEY(&work->work, function, 0, key);
}

void ctl_sen_queue_freezable_ms(struct delayed_work *work, unsigned int ms, bool replace)
{
	if (replace)
		mod_delayed_work(system_freezable_wq, work, msecs_to_jiffies(ms));
	else
		queue_delayed_work(system_freezable_wq, work, msecs_to_jiffies(ms));
}
#endif

#ifndef ctl_sen_gpio_chip_set_by_direction
void ctl_sen_gpio_chip_set_by_direction(struct gpio_chip *chip)
{
	chip->set = chip->direction_output;
}
#endif

bool ctl_sen_irq_is_level(unsigned int irq)
{
	return irq_get_trigger_type(irq) & IRQ_TYPE_LEVEL_MASK;
}

void ctl_sen_list_add_tail(struct list_head *entry, struct list_head *list)
{
	list_add_tail(entry, list);
}

void ctl_sen_list_del_init(struct list_head *entry)
{
	list_del_init(entry);
}

void ctl_sen_module_put(struct module *module)
{
	module_put(module);
}

void ctl_sen_mutex_destroy(struct mutex *mutex)
{
	mutex_destroy(mutex);
}

void ctl_sen_of_node_put(struct device_node *node)
{
	of_node_put(node);
}

void *ctl_sen_pde_data(const struct inode *inode)
{
	return pde_data(inode);
}

void ctl_sen_pm_request_resume(struct device *dev)
{
	/* The device would otherwise autosuspend again as soon as it has resumed. */
	pm_runtime_mark_last_busy(dev);
	pm_request_resume(dev);
}

int ctl_sen_i2c_add_client(struct i2c_adapter *adapter, struct fwnode_handle *node)
{
	struct i2c_board_info info;
	int error = of_i2c_get_board_info(&adapter->dev, to_of_node(node), &info);

	return error ?: PTR_ERR_OR_ZERO(i2c_new_client_device(adapter, &info));
}

void ctl_sen_i2c_set_lock_ops(struct i2c_adapter *adapter, const struct i2c_lock_operations *ops)
{
	/* Publishes the contents of @ops before the pointer to them. */
	smp_store_release(&adapter->lock_ops, ops);
}

int ctl_sen_pm_runtime_get_sync(struct device *dev)
{
	return pm_runtime_get_sync(dev);
}

int ctl_sen_pm_runtime_resume_and_get(struct device *dev)
{
	return pm_runtime_resume_and_get(dev);
}

void ctl_sen_pm_runtime_put_autosuspend(struct device *dev)
{
	/* Older kernels leave marking the device busy to the caller. */
	pm_runtime_mark_last_busy(dev);
	pm_runtime_put_autosuspend(dev);
}

void ctl_sen_pm_runtime_set_suspended(struct device *dev)
{
	pm_runtime_set_suspended(dev);
}

bool ctl_sen_pm_runtime_status_suspended(struct device *dev)
{
	return pm_runtime_status_suspended(dev);
}

void ctl_sen_schedule_us(u32 us)
{
	ktime_t time = ns_to_ktime((u64)us * NSEC_PER_USEC);

	schedule_hrtimeout(&time, HRTIMER_MODE_REL);
}

void ctl_sen_set_current_state(unsigned int state)
{
	set_current_state(state);
}

void ctl_sen_set_freezable(void)
{
	set_freezable();
}

bool ctl_sen_try_module_get(struct module *module)
{
	return try_module_get(module);
}

void ctl_sen_wait_var_change(u32 *var, u32 old, unsigned int ms)
{
	wait_var_event_timeout(var, READ_ONCE(*var) != old, msecs_to_jiffies(ms));
}

void ctl_sen_wake_up_var(u32 *var)
{
	wake_up_var(var);
}

void ctl_sen_trace_vd(const struct device *dev, u32 frame)
{
	trace_ctl_sen_vd(dev, frame);
}

bool ctl_sen_trace_request_enabled(void)
{
	return trace_ctl_sen_request_enabled();
}

void ctl_sen_trace_request(const struct device *dev, const struct ctl_sen_change *exposure,
			   const struct ctl_sen_change *gain)
{
	trace_ctl_sen_request(dev, exposure, gain);
}

bool ctl_sen_trace_batch_enabled(void)
{
	return trace_ctl_sen_batch_enabled();
}

void ctl_sen_trace_batch(const struct device *dev, u32 frame, const struct ctl_sen_writes *writes,
			 int error)
{
	trace_ctl_sen_batch(dev, frame, writes, error);
}
