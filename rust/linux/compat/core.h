/* SPDX-License-Identifier: GPL-2.0 */
/* Sleeps, work, procfs, GPIOs and I2C. */

#ifndef CTL_SEN_COMPAT_CORE_H
#define CTL_SEN_COMPAT_CORE_H

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/proc_fs.h>
#include <linux/workqueue.h>

#ifndef kzalloc_obj
#define kzalloc_obj(object)	kzalloc(sizeof(object), GFP_KERNEL)
#endif

#ifndef __counted_by
#define __counted_by(member)
#endif
#ifndef __counted_by_ptr
#define __counted_by_ptr(member)
#endif

/* The kit's i2c-atr.h, where the module does not use the kernel's translator */
#ifdef CTL_SEN_ATR_HEADER
#include CTL_SEN_ATR_HEADER
#endif

#ifdef CTL_SEN_LACKS_PDE_DATA
#define pde_data PDE_DATA
#endif

#ifdef CTL_SEN_LACKS_USLEEP_STATE
void usleep_range_state(unsigned long min, unsigned long max, unsigned int state);
#endif

#ifdef CTL_SEN_LACKS_DISABLE_WORK
struct backport_delayed_work {
	struct delayed_work work;
	bool disabled;
};

#define ctl_sen_init_delayed_work ctl_sen_init_delayed_work
void ctl_sen_init_delayed_work(struct backport_delayed_work *work, work_func_t function,
			       struct lock_class_key *key);
void ctl_sen_queue_freezable_ms(struct backport_delayed_work *work, unsigned int ms, bool replace);
bool backport_disable_delayed_work_sync(struct backport_delayed_work *work);
#endif

#ifdef CTL_SEN_LACKS_GPIOD_STATUS
int backport_gpiod_set_value_cansleep(struct gpio_desc *desc, int value);
#endif

#define ctl_sen_gpio_chip_set_by_direction ctl_sen_gpio_chip_set_by_direction
void ctl_sen_gpio_chip_set_by_direction(struct gpio_chip *chip);

#ifdef CTL_SEN_LACKS_ADAPTER_BY_FWNODE
struct i2c_adapter *i2c_find_adapter_by_fwnode(struct fwnode_handle *node);
#endif

#endif /* CTL_SEN_COMPAT_CORE_H */
