/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Register models of real CSI-2 receivers: see docs/contributing/simulated-board.md.
 *
 * A design says what its registers mean. What happens to a frame is the same
 * for all, and is in channel.c. All of it is under the board's lock.
 *
 * The models follow mainline's drivers. A register that a model does not use
 * starts at 0 and keeps what is written. Clocks, lane timing, LP-11 and embedded
 * data are not modelled. A dropped frame raises no interrupt, although hardware
 * would probably signal one of the wrong type or size, and store it corrupt.
 */
#ifndef SIM_RECEIVER_H
#define SIM_RECEIVER_H

#include <linux/ioport.h>
#include <linux/sizes.h>
#include <linux/workqueue.h>

#include "sim.h"

#define SIM_RX_CHANNELS	4
/* A design's register blocks are this far apart. */
#define SIM_RX_BLOCK	SZ_4K
#define SIM_RX_WINDOW	(4 * SIM_RX_BLOCK)

/* What became of a frame */
enum sim_rx_outcome {
	SIM_RX_DELIVERED,
	SIM_RX_NO_BUFFER,
	SIM_RX_INCOMPLETE,
	SIM_RX_OVERRUN,
	SIM_RX_BAD_LANES,
	SIM_RX_BAD_RATE,
	SIM_RX_BAD_CHANNEL,
	SIM_RX_BAD_TYPE,
	SIM_RX_BAD_SIZE,
	SIM_RX_BAD_ADDRESS,
	SIM_RX_NOT_MODELLED,
	SIM_RX_OUTCOMES,
};

/**
 * struct sim_rx_setup - what a channel's registers ask for
 * @vc: the virtual channel to take
 * @data_type: the data type to take
 * @width: the frame's width, or 0 if the hardware is not told
 * @height: its height, likewise
 * @address: where the next frame goes
 * @size: the room there; with none, the frame is signalled but not stored
 * @stride: the bytes from one row to the next
 * @packing: how RAW10 and RAW12 are stored; other types stay as they are on the link
 * @idle: the channel lets the next frame pass without a sign
 * @not_modelled: the registers ask for something that the model cannot do
 */
struct sim_rx_setup {
	u8 vc;
	u8 data_type;
	u32 width;
	u32 height;
	u64 address;
	u64 size;
	u32 stride;
	enum sim_packing packing;
	bool idle;
	bool not_modelled;
};

struct sim_rx_channel {
	struct sim_rx *rx;
	unsigned int index;
	u32 outcomes[SIM_RX_OUTCOMES];
	struct sim_counters counters;

	/* The frame that has started, until its end is signalled */
	bool receiving;
	bool ended;
	struct sim_frame frame;
	struct sim_rx_setup setup;

	struct sim_event draw_event;
	struct work_struct draw_work;
	/* The buffer does not hold the frame yet. */
	bool undrawn;
	/* The work has been queued, and has not finished. */
	bool drawing;
};

/**
 * struct sim_rx_design - one kind of receiver
 * @channels: how many frames it can store at once
 * @state_size: the size of sim_rx.state
 * @probe: optional; adds what else the driver needs, without the lock
 * @remove: optional; cancels the design's own events
 * @write: a register write. A read returns sim_rx.regs
 * @lanes: the D-PHY lanes that it listens on, or 0 while its input is off
 * @takes_rate: optional; whether its PHY is set for that many bits a second on a lane
 * @setup: whether a channel is on, and if so what it asks for
 * @started: optional; a channel has begun a frame
 * @ended: the frame has ended, and is in memory
 * @interrupting: the level of the interrupt
 */
struct sim_rx_design {
	unsigned int channels;
	size_t state_size;
	int (*probe)(struct sim_rx *rx);
	void (*remove)(struct sim_rx *rx);
	void (*write)(struct sim_rx *rx, u32 offset, u32 value);
	unsigned int (*lanes)(struct sim_rx *rx);
	bool (*takes_rate)(struct sim_rx *rx, u64 rate);
	bool (*setup)(struct sim_rx *rx, unsigned int channel, struct sim_rx_setup *setup);
	void (*started)(struct sim_rx *rx, unsigned int channel);
	void (*ended)(struct sim_rx *rx, unsigned int channel);
	bool (*interrupting)(struct sim_rx *rx);
};

struct sim_rx {
	struct device *dev;
	const struct sim_rx_design *design;
	void *state;
	struct resource *window;
	u32 regs[SIM_RX_WINDOW / sizeof(u32)];
	/* The only memory that it writes to */
	struct resource memory;
	struct sim_sink sink;
	struct sim_rx_channel channels[SIM_RX_CHANNELS];
	/* It draws on the CPU that asks, since the other's turn may be milliseconds away. */
	struct workqueue_struct *drawer;
	struct dentry *dir;

	struct irq_domain *domain;
	struct sim_irq irq;
	bool in_handler;
	bool raised_again;
};

static inline u32 *sim_rx_reg(struct sim_rx *rx, u32 offset)
{
	return &rx->regs[offset / sizeof(u32)];
}

extern const struct sim_rx_design sim_rkcif, sim_rp1_cfe, sim_unicam;

/* device.c; follows whatever may have set a status bit */
void sim_rx_signal(struct sim_rx *rx);

/* channel.c */

void sim_rx_frame_start(struct sim_sink *sink, const struct sim_frame *frame);
void sim_rx_frame_end(struct sim_sink *sink, u8 vc);
bool sim_rx_drop_stopped(struct sim_rx *rx);
void sim_rx_channel_abandon(struct sim_rx_channel *channel);

/* No lock */
void sim_rx_channel_init(struct sim_rx *rx, unsigned int index);

/* mmio.c; no lock */

void sim_rx_set_mapped(struct sim_rx *rx);

#endif
