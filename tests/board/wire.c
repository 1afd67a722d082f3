// SPDX-License-Identifier: GPL-2.0
/*
 * Wires between the SoC and the chips.
 *
 * A wire exists from the first time that either end asks for it until the
 * module goes, so the two ends can come and go in any order.
 */

#include <linux/mutex.h>
#include <linux/slab.h>

#include "sim.h"

static DEFINE_MUTEX(wires_lock);
static LIST_HEAD(wires);

struct sim_wire *sim_wire_get(struct device_node *node, u32 index)
{
	struct sim_wire *wire;

	guard(mutex)(&wires_lock);

	list_for_each_entry(wire, &wires, entry)
		if (wire->node == node && wire->index == index)
			return wire;

	wire = kzalloc_obj(*wire);
	if (!wire)
		return NULL;

	wire->node = of_node_get(node);
	wire->index = index;
	list_add(&wire->entry, &wires);

	return wire;
}

void sim_wire_set(struct sim_wire *wire, u32 level)
{
	if (wire->level == level)
		return;

	wire->level = level;
	if (wire->edge)
		wire->edge(wire);
	sim_chips_wire_changed(wire);
}

void sim_wires_exit(void)
{
	struct sim_wire *wire, *next;

	list_for_each_entry_safe(wire, next, &wires, entry) {
		of_node_put(wire->node);
		kfree(wire);
	}
}
