// SPDX-License-Identifier: GPL-2.0
/* Sleeps, work, GPIOs and I2C. */

#include <linux/hrtimer.h>
#include <linux/of.h>
#include <linux/sched.h>
#include <linux/spinlock.h>

#include "compat.h"

#ifdef CTL_SEN_LACKS_USLEEP_STATE
void usleep_range_state(unsigned long min, unsigned long max, unsigned int state)
{
	ktime_t earliest = ktime_add_us(ktime_get(), min);

	do {
		set_current_state(state);
	} while (schedule_hrtimeout_range(&earliest, (u64)(max - min) * NSEC_PER_USEC,
					  HRTIMER_MODE_ABS));
}
#endif

#ifdef CTL_SEN_LACKS_DISABLE_WORK
/* Keeps a work item from being queued once it has been marked as disabled. */
static DEFINE_SPINLOCK(work_lock);

void ctl_sen_init_delayed_work(struct backport_delayed_work *work, work_func_t function,
			       struct lock_class_key *key)
{
	INIT_DELAYED_WORK(&work->work, function);
	lockdep_init_map(&work->work.work.lockdep_map, "(work_completion)ctl_sen", key, 0);
	work->disabled = false;
}

void ctl_sen_queue_freezable_ms(struct backport_delayed_work *work, unsigned int ms, bool replace)
{
	unsigned long flags;

	spin_lock_irqsave(&work_lock, flags);
	if (!work->disabled && replace)
		mod_delayed_work(system_freezable_wq, &work->work, msecs_to_jiffies(ms));
	else if (!work->disabled)
		queue_delayed_work(system_freezable_wq, &work->work, msecs_to_jiffies(ms));
	spin_unlock_irqrestore(&work_lock, flags);
}

bool backport_disable_delayed_work_sync(struct backport_delayed_work *work)
{
	spin_lock_irq(&work_lock);
	work->disabled = true;
	spin_unlock_irq(&work_lock);

	return cancel_delayed_work_sync(&work->work);
}
#endif

#ifdef CTL_SEN_LACKS_GPIOD_STATUS
int backport_gpiod_set_value_cansleep(struct gpio_desc *desc, int value)
{
	gpiod_set_value_cansleep(desc, value);

	return 0;
}
#endif

static void set_without_status(struct gpio_chip *chip, unsigned int line, int level)
{
	chip->direction_output(chip, line, level);
}

/* gpio_chip.set returns void in older kernels. */
void ctl_sen_gpio_chip_set_by_direction(struct gpio_chip *chip)
{
	chip->set = __builtin_choose_expr(__same_type(chip->set, chip->direction_output),
					  chip->direction_output, set_without_status);
}

#ifdef CTL_SEN_LACKS_ADAPTER_BY_FWNODE
struct i2c_adapter *i2c_find_adapter_by_fwnode(struct fwnode_handle *node)
{
	return is_of_node(node) ? of_find_i2c_adapter_by_node(to_of_node(node)) : NULL;
}
#endif
