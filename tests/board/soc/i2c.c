// SPDX-License-Identifier: GPL-2.0
/*
 * An I2C adapter. A start, a repeated start and a stop take one clock each, and
 * a byte takes nine; the chips get each byte when its ninth clock ends.
 */

#include <linux/clk.h>
#include <linux/completion.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/prandom.h>
#include <linux/sched/clock.h>
#include <linux/seq_file.h>

#include "sim.h"

#define CONDITION_CLOCKS	1
#define BYTE_CLOCKS		9
#define TIMEOUT_NS		(100 * NSEC_PER_MSEC)

enum sim_i2c_fault {
	FAULT_NONE,
	FAULT_NACK,
	FAULT_TIMEOUT,
	FAULT_NOISE,
};

static const char *const fault_names[] = {
	[FAULT_NONE] = "none",
	[FAULT_NACK] = "nack",
	[FAULT_TIMEOUT] = "timeout",
	[FAULT_NOISE] = "noise",
};

/* What is on the wire until the event runs */
enum sim_i2c_phase {
	PHASE_ADDRESS,
	PHASE_DATA,
	PHASE_STOP,
	PHASE_STUCK,
};

struct sim_i2c_transfer {
	struct i2c_msg *msg;
	struct i2c_msg *last;
	u16 bytes;
	enum sim_i2c_phase phase;
	enum sim_i2c_fault fault;
	u64 start;
	u32 clocks;
	u64 log_id;
	struct rnd_state noise;
	int error;
};

struct sim_i2c_stats {
	u64 transfers;
	u64 messages;
	u64 clocks;
	u64 failed;
	u64 injected;
	u64 cpu_ns;
};

struct sim_i2c {
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
	struct device_node *node;
	u32 rate;
	/* Prepared only while the adapter is in use, if it has one */
	struct clk *clock;

	struct sim_event event;
	/* The condition after a message. Its bytes run then, each at its own time. */
	struct sim_event message_end;
	struct completion done;
	struct sim_i2c_transfer now;
	u32 number;
	struct sim_i2c_stats stats;

	enum sim_i2c_fault fault;
	u32 fault_skip;
	u64 fault_left;
	u32 seed;
};

static u64 bus_time(const struct sim_i2c *bus, u32 clocks)
{
	return bus->now.start + div_u64((u64)clocks * NSEC_PER_SEC, bus->rate);
}

static void bus_catch_up(struct sim_event *event)
{
}

static void bus_clock(struct sim_i2c *bus, enum sim_i2c_phase phase, u32 clocks)
{
	struct sim_i2c_transfer *t = &bus->now;

	t->phase = phase;
	t->clocks += clocks;
	bus->stats.clocks += clocks;
	bus->event.quiet = phase == PHASE_DATA;
	sim_event_schedule(&bus->event, bus_time(bus, t->clocks));
}

static void bus_start_message(struct sim_i2c *bus)
{
	struct sim_i2c_transfer *t = &bus->now;

	t->bytes = 0;
	t->log_id = sim_log_message_start(bus->node->full_name, bus->number, t->msg);
	bus->stats.messages++;

	if (t->fault == FAULT_TIMEOUT) {
		t->phase = PHASE_STUCK;
		sim_event_schedule(&bus->event, t->start + TIMEOUT_NS);
	} else {
		bus_clock(bus, PHASE_ADDRESS, CONDITION_CLOCKS + BYTE_CLOCKS);
	}
}

static void bus_end_message(struct sim_i2c *bus, int error, const char *result)
{
	struct sim_i2c_transfer *t = &bus->now;

	sim_log_message_end(t->log_id, t->msg, t->bytes, result);
	t->error = error;

	if (error || t->msg == t->last) {
		bus_clock(bus, PHASE_STOP, CONDITION_CLOCKS);
	} else {
		t->msg++;
		bus_start_message(bus);
	}
}

static void bus_step(struct sim_event *event)
{
	struct sim_i2c *bus = container_of(event, struct sim_i2c, event);
	struct sim_i2c_transfer *t = &bus->now;
	struct sim_bus wires = { .node = bus->node };
	bool read = t->msg->flags & I2C_M_RD;

	switch (t->phase) {
	case PHASE_ADDRESS:
		if (t->fault == FAULT_NACK || !sim_bus_start(wires, t->msg->addr, read)) {
			bus_end_message(bus, -ENXIO, "nack");
			return;
		}
		sim_event_schedule(&bus->message_end,
				   bus_time(bus, t->clocks + t->msg->len * BYTE_CLOCKS +
						 CONDITION_CLOCKS));
		break;
	case PHASE_DATA:
		if (read) {
			u8 byte = sim_bus_read(wires);

			if (t->fault == FAULT_NOISE)
				byte = prandom_u32_state(&t->noise);
			t->msg->buf[t->bytes++] = byte;
		} else if (!sim_bus_write(wires, t->msg->buf[t->bytes++])) {
			bus_end_message(bus, -EIO, "nack");
			return;
		}
		break;
	case PHASE_STUCK:
		sim_log_message_end(t->log_id, t->msg, 0, "timeout");
		t->error = -ETIMEDOUT;
		fallthrough;
	case PHASE_STOP:
		sim_event_schedule(&bus->message_end, SIM_NEVER);
		bus->stats.failed += !!t->error;
		complete(&bus->done);
		return;
	}

	if (t->bytes < t->msg->len)
		bus_clock(bus, PHASE_DATA, BYTE_CLOCKS);
	else
		bus_end_message(bus, 0, "ok");
}

static enum sim_i2c_fault bus_next_fault(struct sim_i2c *bus)
{
	if (!bus->fault_left)
		return FAULT_NONE;

	if (bus->fault_skip) {
		bus->fault_skip--;
		return FAULT_NONE;
	}

	bus->fault_left--;
	bus->stats.injected++;

	return bus->fault;
}

/* The scheduler's sum lacks the time since it last looked. */
static u64 task_cpu_ns(void)
{
	unsigned long flags;
	u64 ns;

	local_irq_save(flags);
	ns = current->se.sum_exec_runtime + local_clock() - current->se.exec_start;
	local_irq_restore(flags);

	return ns;
}

static int sim_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int num)
{
	struct sim_i2c *bus = i2c_get_adapdata(adapter);
	u64 entered = task_cpu_ns();

	for (int i = 0; i < num; i++) {
		if ((msgs[i].flags & ~(I2C_M_RD | I2C_M_DMA_SAFE)) || msgs[i].addr > 0x7f)
			return -EOPNOTSUPP;
		/* As on the BCM2835, which declares no quirk for it either */
		if (msgs[i].flags & I2C_M_RD && i < num - 1)
			return -EOPNOTSUPP;
	}

	if (bus->clock)
		pm_runtime_get_sync(adapter->dev.parent);

	scoped_guard(sim) {
		bus->number++;
		bus->stats.transfers++;
		bus->now = (struct sim_i2c_transfer) {
			.msg = msgs,
			.last = &msgs[num - 1],
			.fault = bus_next_fault(bus),
			.start = sim_now(),
		};
		prandom_seed_state(&bus->now.noise, bus->seed);
		bus_start_message(bus);
	}
	wait_for_completion(&bus->done);
	if (bus->clock)
		pm_runtime_put_autosuspend(adapter->dev.parent);

	/* The adapter's own lock guards this sum against other transfers. */
	bus->stats.cpu_ns += task_cpu_ns() - entered;

	return bus->now.error ?: num;
}

static u32 sim_i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | (I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_PEC);
}

static const struct i2c_algorithm sim_i2c_algorithm = {
	.xfer = sim_i2c_xfer,
	.functionality = sim_i2c_functionality,
};

static int stats_show(struct seq_file *s, void *unused)
{
	struct sim_i2c *bus = s->private;
	struct sim_i2c_stats stats;

	scoped_guard(sim)
		stats = bus->stats;
	seq_printf(s, "transfers %llu\nmessages %llu\nclocks %llu\nfailed %llu\ninjected %llu\n",
		   stats.transfers, stats.messages, stats.clocks, stats.failed, stats.injected);
	seq_printf(s, "cpu_ns %llu\n", stats.cpu_ns);

	return 0;
}

static ssize_t stats_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_i2c *bus = sim_file_data(file);

	guard(sim)();
	memset(&bus->stats, 0, sizeof(bus->stats));

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(stats);

static int fault_show(struct seq_file *s, void *unused)
{
	struct sim_i2c *bus = s->private;

	guard(sim)();
	if (bus->fault_left)
		seq_printf(s, "%s %u %llu\n", fault_names[bus->fault], bus->fault_skip + 1,
			   bus->fault_left - 1);
	else
		seq_puts(s, "none\n");

	return 0;
}

static ssize_t fault_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_i2c *bus = sim_file_data(file);
	u32 nth = 1, following = 0, seed = 0;
	char command[48], name[16];
	int ret, fault;

	ret = sim_copy_command(command, sizeof(command), from, len);
	if (ret)
		return ret;
	if (sscanf(command, "%15s %u %u %u", name, &nth, &following, &seed) < 1 || !nth)
		return -EINVAL;
	fault = match_string(fault_names, ARRAY_SIZE(fault_names), name);
	if (fault < 0)
		return fault;

	guard(sim)();
	bus->fault = fault;
	bus->seed = seed;
	bus->fault_skip = nth - 1;
	bus->fault_left = fault == FAULT_NONE ? 0 : following + 1ULL;

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(fault);

static u16 sim_i2c_limit(struct sim_i2c *bus, const char *property)
{
	u32 limit = 0;

	of_property_read_u32(bus->node, property, &limit);

	return min_t(u32, limit, U16_MAX);
}

static void sim_i2c_del_adapter(void *adapter)
{
	i2c_del_adapter(adapter);
}

static void sim_i2c_remove_files(void *dir)
{
	debugfs_remove(dir);
}

static int sim_i2c_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_i2c *bus;
	struct dentry *dir;
	int ret;

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;
	platform_set_drvdata(pdev, bus);

	bus->node = dev->of_node;
	sim_event_init(&bus->event, bus_step);
	sim_event_init(&bus->message_end, bus_catch_up);
	init_completion(&bus->done);

	bus->rate = I2C_MAX_FAST_MODE_FREQ;
	of_property_read_u32(bus->node, "clock-frequency", &bus->rate);
	if (!bus->rate)
		return dev_err_probe(dev, -EINVAL, "clock-frequency is 0\n");

	bus->quirks.max_write_len = sim_i2c_limit(bus, "sim,max-write-length");
	bus->quirks.max_read_len = sim_i2c_limit(bus, "sim,max-read-length");
	bus->quirks.max_num_msgs = sim_i2c_limit(bus, "sim,max-messages");
	if (bus->quirks.max_write_len || bus->quirks.max_read_len || bus->quirks.max_num_msgs)
		bus->adapter.quirks = &bus->quirks;

	bus->clock = devm_clk_get_optional(dev, NULL);
	if (IS_ERR(bus->clock))
		return PTR_ERR(bus->clock);
	if (bus->clock) {
		ret = devm_pm_runtime_enable(dev);
		if (ret)
			return ret;
	}

	dir = debugfs_create_dir(bus->node->full_name, sim_debugfs);
	ret = devm_add_action_or_reset(dev, sim_i2c_remove_files, dir);
	if (ret)
		return ret;
	debugfs_create_file("stats", 0600, dir, bus, &stats_fops);
	debugfs_create_file("fault", 0600, dir, bus, &fault_fops);

	bus->adapter.owner = THIS_MODULE;
	bus->adapter.algo = &sim_i2c_algorithm;
	bus->adapter.dev.parent = dev;
	bus->adapter.dev.of_node = bus->node;
	strscpy(bus->adapter.name, "sim-i2c", sizeof(bus->adapter.name));
	i2c_set_adapdata(&bus->adapter, bus);

	return i2c_add_adapter(&bus->adapter) ?:
	       devm_add_action_or_reset(dev, sim_i2c_del_adapter, &bus->adapter);
}

static int sim_i2c_suspend(struct device *dev)
{
	struct sim_i2c *bus = dev_get_drvdata(dev);

	i2c_mark_adapter_suspended(&bus->adapter);

	return 0;
}

static int sim_i2c_resume(struct device *dev)
{
	struct sim_i2c *bus = dev_get_drvdata(dev);

	i2c_mark_adapter_resumed(&bus->adapter);

	return 0;
}

static int sim_i2c_runtime_suspend(struct device *dev)
{
	struct sim_i2c *bus = dev_get_drvdata(dev);

	clk_disable_unprepare(bus->clock);

	return 0;
}

static int sim_i2c_runtime_resume(struct device *dev)
{
	struct sim_i2c *bus = dev_get_drvdata(dev);

	return clk_prepare_enable(bus->clock);
}

static const struct dev_pm_ops sim_i2c_pm_ops = {
	SET_NOIRQ_SYSTEM_SLEEP_PM_OPS(sim_i2c_suspend, sim_i2c_resume)
	SET_RUNTIME_PM_OPS(sim_i2c_runtime_suspend, sim_i2c_runtime_resume, NULL)
};

static const struct of_device_id sim_i2c_of_match[] = {
	{ .compatible = "sim,i2c" },
	{ }
};

struct platform_driver sim_i2c_driver = {
	.probe = sim_i2c_probe,
	.driver = {
		.name = "sim-i2c",
		.of_match_table = sim_i2c_of_match,
		.pm = pm_ptr(&sim_i2c_pm_ops),
	},
};
