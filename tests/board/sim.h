/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of the simulated board share.
 *
 * One lock covers all simulated hardware. Unless it says otherwise, a function
 * declared here is called with that lock held: guard(sim)().
 */
#ifndef SIM_H
#define SIM_H

#include <linux/debugfs.h>
#include <linux/irq_work.h>
#include <linux/list.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#include "compat.h"
#include "model.h"

/* main.c; no lock */

extern struct dentry *sim_debugfs;

int sim_copy_command(char *command, size_t size, const char __user *from, size_t len);

static inline void *sim_file_data(struct file *file)
{
	return file_inode(file)->i_private;
}

/* counters.c */

/* Values under the board's lock, and their names */
struct sim_counters {
	const char *const *names;
	u32 *values;
	unsigned int count;
};

void sim_add_counters(const char *name, struct dentry *dir, struct sim_counters *counters);

/* timeline.c */

struct sim_event {
	struct list_head entry;
	u64 time;
	/* It takes no timer interrupt, and runs with a later event that does. */
	bool quiet;
	void (*run)(struct sim_event *event);
};

void sim_lock(void);
void sim_unlock(void);
DEFINE_LOCK_GUARD_0(sim, sim_lock(), sim_unlock())

void sim_event_schedule(struct sim_event *event, u64 time);

/* No lock */
void sim_event_init(struct sim_event *event, void (*run)(struct sim_event *event));
void sim_timeline_init(void);
void sim_timeline_exit(void);

/* log.c; it keeps the pointers @who and @what */

struct i2c_msg;

void sim_log_value(const char *who, const char *what, u32 value);
void sim_log_text(const char *who, const char *what, const char *text);
u64 sim_log_message_start(const char *who, u32 transfer, const struct i2c_msg *msg);
void sim_log_message_end(u64 id, const struct i2c_msg *msg, u16 len, const char *result);

/* No lock */
int sim_log_init(void);
void sim_log_exit(void);

/* wire.c */

/**
 * struct sim_wire - a GPIO line or a clock
 * @entry: in the list of all wires
 * @node: the GPIO controller or the clock
 * @index: the controller's line, or 0
 * @level: 0 or 1, or a clock's rate in Hz
 * @dir: debugfs directory of the chip that drives the wire, if one does
 * @name: that chip's name for its pin
 * @edge: tells the GPIO controller of a new level
 * @data: for @edge
 */
struct sim_wire {
	struct list_head entry;
	struct device_node *node;
	u32 index;
	u32 level;
	struct dentry *dir;
	const char *name;
	void (*edge)(struct sim_wire *wire);
	void *data;
};

void sim_wire_set(struct sim_wire *wire, u32 level);

/* No lock */
struct sim_wire *sim_wire_get(struct device_node *node, u32 index);
void sim_wires_exit(void);

/* chip/bus.c */

/**
 * struct sim_bus - an I2C bus
 * @node: the adapter, or the chip that bridges to this bus
 * @port: which of that chip's buses, or 0
 */
struct sim_bus {
	struct device_node *node;
	u32 port;
};

bool sim_bus_start(struct sim_bus bus, u8 address, bool read);
bool sim_bus_write(struct sim_bus bus, u8 byte);
u8 sim_bus_read(struct sim_bus bus);

/* chip/chip.c */

void sim_chips_wire_changed(const struct sim_wire *wire);
bool sim_chips_clock_lane_runs(const struct device_node *endpoint);

/* No lock */
int sim_chips_init(void);
void sim_chips_exit(void);

/* soc/irq.c */

/**
 * struct sim_irq - an interrupt that tests can lose or fire
 * @work: runs the handler in hard-interrupt context, outside the board's lock
 * @handler: what the interrupt does
 * @extra: the next extra interrupt
 * @extra_left: extra interrupts to come
 * @extra_period_us: time between them
 * @lose: how many of the next real interrupts to lose
 * @raised: interrupts passed on, extra ones included
 * @lost: interrupts lost
 * @cpu_ns: time spent in the handler
 * @dir: debugfs directory
 */
struct sim_irq {
	struct irq_work work;
	void (*handler)(struct irq_work *work);
	struct sim_event extra;
	u32 extra_left;
	u32 extra_period_us;
	u32 lose;
	u32 raised;
	u32 lost;
	u64 cpu_ns;
	struct dentry *dir;
};

void sim_irq_raise(struct sim_irq *irq);

/* No lock */
void sim_irq_init(struct sim_irq *irq, void (*handler)(struct irq_work *work));
void sim_irq_add_files(struct sim_irq *irq, const char *name, struct dentry *parent);
void sim_irq_exit(struct sim_irq *irq);

/* soc/sink.c; a frame of no lanes is one that did not get through the wiring */

/**
 * struct sim_sink - the input of a receiver
 * @entry: in the list of all sinks
 * @endpoint: what a chip's sim,csi property refers to
 * @awaits_lp11: it was started on a running clock lane, which has not stopped since
 * @frame_start: a frame starts, on any virtual channel
 * @frame_end: the frame on that virtual channel has ended
 */
struct sim_sink {
	struct list_head entry;
	struct device_node *endpoint;
	bool awaits_lp11;
	void (*frame_start)(struct sim_sink *sink, const struct sim_frame *frame);
	void (*frame_end)(struct sim_sink *sink, u8 vc);
};

void sim_sink_add(struct sim_sink *sink);
void sim_sink_remove(struct sim_sink *sink);
void sim_csi_clock_stopped(const struct device_node *endpoint);
void sim_csi_frame_start(const struct device_node *endpoint, const struct sim_frame *frame);
void sim_csi_frame_end(const struct device_node *endpoint, u8 vc);

/* soc/csi.c; no lock */
int sim_csi_init(void);
void sim_csi_exit(void);

extern struct platform_driver sim_clk_driver;
extern struct platform_driver sim_gpio_driver;
extern struct platform_driver sim_i2c_driver;
extern struct platform_driver sim_receiver_driver;
extern struct platform_driver sim_stand_in_driver;

/* divide.c, for divide_abi.S */
u64 sim_divide(u64 dividend, u64 divisor, u64 *remainder);
s64 sim_divide_signed(s64 dividend, s64 divisor, s64 *remainder);

#endif
