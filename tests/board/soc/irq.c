// SPDX-License-Identifier: GPL-2.0
/* Interrupt delivery, with lost and extra interrupts on request. */

#include <linux/sched/clock.h>
#include <linux/seq_file.h>

#include "sim.h"

/* Any faster, and the guest would do nothing else. */
#define MIN_PERIOD_US	50

static void irq_deliver(struct sim_irq *irq)
{
	irq->raised++;
	irq_work_queue(&irq->work);
}

void sim_irq_raise(struct sim_irq *irq)
{
	if (irq->lose) {
		irq->lose--;
		irq->lost++;
		return;
	}

	irq_deliver(irq);
}

static void irq_extra(struct sim_event *event)
{
	struct sim_irq *irq = container_of(event, struct sim_irq, extra);

	irq_deliver(irq);
	if (--irq->extra_left)
		sim_event_schedule(event, sim_now() + (u64)irq->extra_period_us * NSEC_PER_USEC);
}

static int lose_show(struct seq_file *s, void *unused)
{
	struct sim_irq *irq = s->private;

	guard(sim)();
	seq_printf(s, "%u\n", irq->lose);

	return 0;
}

static ssize_t lose_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_irq *irq = sim_file_data(file);
	u32 count;
	int ret;

	ret = kstrtou32_from_user(from, len, 0, &count);
	if (ret)
		return ret;

	guard(sim)();
	irq->lose = count;

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(lose);

static int fire_show(struct seq_file *s, void *unused)
{
	struct sim_irq *irq = s->private;

	guard(sim)();
	seq_printf(s, "%u\n", irq->extra_left);

	return 0;
}

static ssize_t fire_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_irq *irq = sim_file_data(file);
	u32 count, period_us = 100;
	char command[32];
	int ret;

	ret = sim_copy_command(command, sizeof(command), from, len);
	if (ret)
		return ret;
	if (sscanf(command, "%u %u", &count, &period_us) < 1 || period_us < MIN_PERIOD_US)
		return -EINVAL;

	guard(sim)();
	irq->extra_left = count;
	irq->extra_period_us = period_us;
	sim_event_schedule(&irq->extra, count ? sim_now() : SIM_NEVER);

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(fire);

static int stats_show(struct seq_file *s, void *unused)
{
	struct sim_irq *irq = s->private;

	guard(sim)();
	seq_printf(s, "raised %u\nlost %u\ncpu_ns %llu\n", irq->raised, irq->lost, irq->cpu_ns);

	return 0;
}

static ssize_t stats_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_irq *irq = sim_file_data(file);

	guard(sim)();
	irq->raised = 0;
	irq->lost = 0;
	irq->cpu_ns = 0;

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(stats);

static void irq_handle(struct irq_work *work)
{
	struct sim_irq *irq = container_of(work, struct sim_irq, work);
	u64 entered = local_clock();

	irq->handler(work);
	irq->cpu_ns += local_clock() - entered;
}

void sim_irq_init(struct sim_irq *irq, void (*handler)(struct irq_work *work))
{
	irq->handler = handler;
	init_irq_work(&irq->work, irq_handle);
	sim_event_init(&irq->extra, irq_extra);
}

void sim_irq_add_files(struct sim_irq *irq, const char *name, struct dentry *parent)
{
	irq->dir = debugfs_create_dir(name, parent);
	debugfs_create_file("lose", 0600, irq->dir, irq, &lose_fops);
	debugfs_create_file("fire", 0600, irq->dir, irq, &fire_fops);
	debugfs_create_file("stats", 0600, irq->dir, irq, &stats_fops);
}

/* The caller has made sure that nothing raises the interrupt any more. */
void sim_irq_exit(struct sim_irq *irq)
{
	debugfs_remove(irq->dir);
	scoped_guard(sim)
		sim_event_schedule(&irq->extra, SIM_NEVER);
	irq_work_sync(&irq->work);
}
