/* SPDX-License-Identifier: GPL-2.0 */
/* A model in its place on the board. All of it is under the board's lock. */
#ifndef SIM_CHIP_H
#define SIM_CHIP_H

#include <linux/kfifo.h>

#include "sim.h"

#define SIM_CHIP_PINS	16
#define SIM_CHIP_PORTS	4
#define SIM_CHIP_INBOX	64

struct sim_pin {
	const char *name;
	enum sim_pin_kind kind;
	struct sim_wire *wire;
	/* What the model sees, or drives */
	u32 level;
	bool forced;
	u32 forced_level;
};

struct sim_delivery {
	u32 port;
	struct sim_packet packet;
};

struct sim_chip {
	struct list_head entry;
	struct device_node *node;
	const char *name;
	struct dentry *dir;
	struct sim_model *model;
	struct sim_event event;

	struct sim_pin pins[SIM_CHIP_PINS];
	unsigned int num_pins;
	struct sim_bus bus;
	/* The chip that bridges to that bus, if one does */
	struct sim_chip *host;
	struct device_node *receivers[SIM_CHIP_PORTS];
	bool clock_lanes[SIM_CHIP_PORTS];
	u32 wired_lanes;

	DECLARE_KFIFO(inbox, struct sim_delivery, SIM_CHIP_INBOX);
	/* The model has yet to see a packet, or perhaps a new level. */
	bool has_news;
	/* It acknowledged the address of the current message. */
	bool addressed;
	bool unplugged;
	bool power_lost;
	u32 violations;
	char last_violation[96];
};

/* chip.c */

extern struct list_head sim_chips;

void sim_chip_catch_up(struct sim_chip *chip);
void sim_chip_reschedule(struct sim_chip *chip);
void sim_chip_wake(struct sim_chip *chip);

/* files.c; no lock */

void sim_chip_add_files(struct sim_chip *chip);

#endif
