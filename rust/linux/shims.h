/* SPDX-License-Identifier: GPL-2.0 */
/* The input of bindgen: the C that this folder wraps. */

#ifndef CTL_SEN_SHIMS_H
#define CTL_SEN_SHIMS_H

#include <linux/clk-provider.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/kernel_read_file.h>
#include <linux/proc_fs.h>
#include <linux/workqueue.h>

#include "v4l2/shims.h"

#if IS_ENABLED(CONFIG_I2C_ATR)
#include <linux/i2c-atr.h>
#endif

extern char *ctl_sen_cfg_path;
extern bool ctl_sen_frame_sync;
extern bool ctl_sen_keep_power;

/* The module's static mutexes. C can initialise a static mutex, and Rust cannot. */
extern struct mutex ctl_sen_globals_lock, ctl_sen_naming_lock, ctl_sen_translation_lock;

/* Macros that bindgen cannot evaluate, and the values of an enum that it must leave out. */
enum {
	ctl_sen_BUS_NOTIFY_BIND_DRIVER = BUS_NOTIFY_BIND_DRIVER,
	ctl_sen_BUS_NOTIFY_DRIVER_NOT_BOUND = BUS_NOTIFY_DRIVER_NOT_BOUND,
	ctl_sen_BUS_NOTIFY_UNBOUND_DRIVER = BUS_NOTIFY_UNBOUND_DRIVER,
	ctl_sen_DL_FLAG_STATELESS = DL_FLAG_STATELESS,
	ctl_sen_FWNODE_GRAPH_DEVICE_DISABLED = FWNODE_GRAPH_DEVICE_DISABLED,
	ctl_sen_I2C_AQ_COMB = I2C_AQ_COMB,
	ctl_sen_I2C_AQ_NO_REP_START = I2C_AQ_NO_REP_START,
	ctl_sen_I2C_LOCK_SEGMENT = I2C_LOCK_SEGMENT,
	ctl_sen_V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK = V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK,
	ctl_sen_V4L2_SUBDEV_FORMAT_ACTIVE = V4L2_SUBDEV_FORMAT_ACTIVE,
	ctl_sen_V4L2_SUBDEV_FORMAT_TRY = V4L2_SUBDEV_FORMAT_TRY,
};

/* Inline functions and macros, each under its own name with a prefix. */
u64 ctl_sen_div64_u64(u64 dividend, u64 divisor);
int ctl_sen_i2c_check_functionality(struct i2c_adapter *adapter, u32 functions);
void ctl_sen_i2c_lock_bus(struct i2c_adapter *adapter, unsigned int flags);
void ctl_sen_i2c_unlock_bus(struct i2c_adapter *adapter, unsigned int flags);
bool ctl_sen_irq_is_level(unsigned int irq);
void ctl_sen_list_add_tail(struct list_head *entry, struct list_head *list);
void ctl_sen_list_del_init(struct list_head *entry);
void ctl_sen_module_put(struct module *module);
void ctl_sen_mutex_destroy(struct mutex *mutex);
void ctl_sen_of_node_put(struct device_node *node);
void *ctl_sen_pde_data(const struct inode *inode);
void ctl_sen_pm_request_resume(struct device *dev);
int ctl_sen_pm_runtime_get_sync(struct device *dev);
int ctl_sen_pm_runtime_resume_and_get(struct device *dev);
void ctl_sen_pm_runtime_put_autosuspend(struct device *dev);
void ctl_sen_pm_runtime_set_suspended(struct device *dev);
bool ctl_sen_pm_runtime_status_suspended(struct device *dev);
void ctl_sen_schedule_us(u32 us);
void ctl_sen_set_current_state(unsigned int state);
void ctl_sen_set_freezable(void);
bool ctl_sen_try_module_get(struct module *module);
void ctl_sen_wait_var_change(u32 *var, u32 old, unsigned int ms);
void ctl_sen_wake_up_var(u32 *var);

/* A build for another kernel replaces either group by defining the name that it tests. */
#ifndef ctl_sen_init_delayed_work
void ctl_sen_init_delayed_work(struct delayed_work *work, work_func_t function,
			       struct lock_class_key *key);
void ctl_sen_queue_freezable_ms(struct delayed_work *work, unsigned int ms, bool replace);
#endif

#ifndef ctl_sen_gpio_chip_set_by_direction
/* Makes setting a line the same as making it an output with that level. */
void ctl_sen_gpio_chip_set_by_direction(struct gpio_chip *chip);
#endif

/* Makes a client of @node on @adapter, as if the node were a child of the adapter's. */
int ctl_sen_i2c_add_client(struct i2c_adapter *adapter, struct fwnode_handle *node);

/* Replaces the lock operations of an adapter that may be in use. */
void ctl_sen_i2c_set_lock_ops(struct i2c_adapter *adapter, const struct i2c_lock_operations *ops);

/* The tracepoints, and their arguments. */
struct ctl_sen_writes {
	u32 count;
	u32 items[32];
};

struct ctl_sen_change {
	u32 value;
	u32 delay;
	struct ctl_sen_writes writes;
};

void ctl_sen_trace_vd(const struct device *dev, u32 frame);
bool ctl_sen_trace_request_enabled(void);
void ctl_sen_trace_request(const struct device *dev, const struct ctl_sen_change *exposure,
			   const struct ctl_sen_change *gain);
bool ctl_sen_trace_batch_enabled(void);
void ctl_sen_trace_batch(const struct device *dev, u32 frame, const struct ctl_sen_writes *writes,
			 int error);

/* Defined in frame_start.rs. */
void ctl_sen_rust_frame_start(const void *sensor);

#endif /* CTL_SEN_SHIMS_H */
