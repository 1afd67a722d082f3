// SPDX-License-Identifier: GPL-2.0
/* Puts a model on the board for each "sim,chip" node, and wires it up. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/slab.h>

#include "chip.h"

LIST_HEAD(sim_chips);

static u32 chip_input_level(const struct sim_chip *chip, const struct sim_pin *pin)
{
	if (chip->unplugged || (chip->power_lost && pin->kind == SIM_PIN_SUPPLY))
		return 0;
	if (pin->forced)
		return pin->forced_level;

	return pin->wire ? pin->wire->level : 1;
}

/* Follows every call that may have changed the model's plans. */
void sim_chip_reschedule(struct sim_chip *chip)
{
	sim_event_schedule(&chip->event,
			   chip->has_news ? sim_now() : sim_model_deadline(chip->model));
}

/* Gives the model its pins and packets, and lets it do what is due. */
void sim_chip_catch_up(struct sim_chip *chip)
{
	struct sim_delivery delivery;

	chip->has_news = false;

	for (unsigned int i = 0; i < chip->num_pins; i++) {
		struct sim_pin *pin = &chip->pins[i];
		u32 level = chip_input_level(chip, pin);

		if (pin->kind == SIM_PIN_OUTPUT || pin->level == level)
			continue;

		pin->level = level;
		sim_log_value(chip->name, pin->name, level);
		sim_model_set_input(chip->model, chip, i, level);
	}

	while (kfifo_get(&chip->inbox, &delivery))
		sim_model_receive(chip->model, chip, delivery.port, &delivery.packet);

	if (sim_model_deadline(chip->model) <= sim_now())
		sim_model_run(chip->model, chip);
}

static void chip_run(struct sim_event *event)
{
	struct sim_chip *chip = container_of(event, struct sim_chip, event);

	sim_chip_catch_up(chip);
	sim_chip_reschedule(chip);
}

/* Pins and packets reach a model through its event, so that it is never re-entered. */
void sim_chip_wake(struct sim_chip *chip)
{
	chip->has_news = true;
	sim_chip_reschedule(chip);
}

void sim_chips_wire_changed(const struct sim_wire *wire)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &sim_chips, entry)
		for (unsigned int i = 0; i < chip->num_pins; i++)
			if (chip->pins[i].wire == wire && chip->pins[i].kind != SIM_PIN_OUTPUT)
				sim_chip_wake(chip);
}

void sim_chip_set_output(struct sim_chip *chip, u32 pin, u32 level)
{
	if (WARN_ON_ONCE(pin >= chip->num_pins))
		return;

	chip->pins[pin].level = level;
	if (chip->pins[pin].wire)
		sim_wire_set(chip->pins[pin].wire, level);
}

void sim_chip_frame_start(struct sim_chip *chip, u32 port, const struct sim_frame *frame)
{
	struct sim_frame sent = *frame;

	if (sent.lanes > chip->wired_lanes)
		sent.lanes = 0;
	if (port < SIM_CHIP_PORTS)
		sim_csi_frame_start(chip->receivers[port], &sent);
}

void sim_chip_frame_end(struct sim_chip *chip, u32 port, u8 vc)
{
	if (port < SIM_CHIP_PORTS)
		sim_csi_frame_end(chip->receivers[port], vc);
}

void sim_chip_set_clock_lane(struct sim_chip *chip, u32 port, bool running)
{
	if (port >= SIM_CHIP_PORTS)
		return;

	if (chip->clock_lanes[port] && !running)
		sim_csi_clock_stopped(chip->receivers[port]);
	chip->clock_lanes[port] = running;
}

bool sim_chips_clock_lane_runs(const struct device_node *endpoint)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &sim_chips, entry)
		for (unsigned int i = 0; i < SIM_CHIP_PORTS; i++)
			if (chip->receivers[i] == endpoint && chip->clock_lanes[i])
				return true;

	return false;
}

void sim_chip_note(struct sim_chip *chip, const char *what, u32 value)
{
	sim_log_value(chip->name, what, value);
}

void sim_chip_violation(struct sim_chip *chip, const char *text, size_t len)
{
	chip->violations++;
	snprintf(chip->last_violation, sizeof(chip->last_violation), "%.*s", (int)len, text);
	sim_log_text(chip->name, "violation", chip->last_violation);
}

/*
 * "sim,<pin>" is <&gpio line>, <&clock> or <&chip pin>. Without it an input has
 * no wire, and an output has one that other chips can name.
 */
static int chip_wire_pin(struct sim_chip *chip, struct sim_pin *pin)
{
	struct device_node *source;
	char property[32];
	u32 line = 0;

	snprintf(property, sizeof(property), "sim,%s", pin->name);
	source = of_parse_phandle(chip->node, property, 0);
	if (!source && pin->kind != SIM_PIN_OUTPUT)
		return 0;

	of_property_read_u32_index(chip->node, property, 1, &line);
	pin->wire = source ? sim_wire_get(source, line) :
			     sim_wire_get(chip->node, pin - chip->pins);
	of_node_put(source);
	if (!pin->wire)
		return -ENOMEM;

	if (pin->kind == SIM_PIN_OUTPUT) {
		pin->wire->dir = chip->dir;
		pin->wire->name = pin->name;
	}

	return 0;
}

/* "sim,bus" is <&adapter> or <&chip port>. That chip comes first, which rules out loops. */
static int chip_wire_bus(struct sim_chip *chip)
{
	struct sim_chip *other;

	chip->bus.node = of_parse_phandle(chip->node, "sim,bus", 0);
	of_property_read_u32_index(chip->node, "sim,bus", 1, &chip->bus.port);
	if (!of_device_is_available(chip->bus.node) ||
	    !of_device_is_compatible(chip->bus.node, "sim,chip"))
		return 0;

	list_for_each_entry(other, &sim_chips, entry)
		if (other->node == chip->bus.node)
			chip->host = other;

	return chip->host ? 0 : -EINVAL;
}

static int chip_wire(struct sim_chip *chip)
{
	struct device_node *node = chip->node;
	enum sim_pin_kind kind;
	const char *name;
	int ret;

	for (unsigned int i = 0; i < SIM_CHIP_PORTS; i++)
		chip->receivers[i] = of_parse_phandle(node, "sim,csi", i);
	chip->wired_lanes = U32_MAX;
	of_property_read_u32(node, "sim,wired-lanes", &chip->wired_lanes);

	while ((name = sim_model_pin(chip->model, chip->num_pins, &kind))) {
		struct sim_pin *pin;

		if (chip->num_pins == SIM_CHIP_PINS)
			return -E2BIG;

		pin = &chip->pins[chip->num_pins++];
		pin->name = name;
		pin->kind = kind;
		ret = chip_wire_pin(chip, pin);
		if (ret)
			return ret;
	}

	return chip_wire_bus(chip);
}

static void chip_free(struct sim_chip *chip)
{
	for (unsigned int i = 0; i < SIM_CHIP_PORTS; i++)
		of_node_put(chip->receivers[i]);
	of_node_put(chip->bus.node);
	of_node_put(chip->node);
	sim_model_free(chip->model);
	kfree(chip);
}

static int chip_add(struct device_node *node)
{
	struct sim_model *model;
	struct sim_chip *chip;
	const char *name;
	int ret;

	ret = of_property_read_string(node, "sim,model", &name);
	if (ret)
		return ret;

	model = sim_model_new(name, of_fwnode_handle(node));
	if (IS_ERR(model))
		return PTR_ERR(model);

	chip = kzalloc_obj(*chip);
	if (!chip) {
		sim_model_free(model);
		return -ENOMEM;
	}

	chip->model = model;
	chip->node = of_node_get(node);
	chip->name = node->full_name;
	chip->dir = debugfs_create_dir(chip->name, sim_debugfs);
	INIT_KFIFO(chip->inbox);
	sim_event_init(&chip->event, chip_run);

	ret = chip_wire(chip);
	if (ret) {
		chip_free(chip);
		return ret;
	}

	scoped_guard(sim) {
		list_add_tail(&chip->entry, &sim_chips);
		sim_chip_wake(chip);
	}
	sim_chip_add_files(chip);

	return 0;
}

int sim_chips_init(void)
{
	struct device_node *node;

	for_each_compatible_node(node, NULL, "sim,chip") {
		int ret = of_device_is_available(node) ? chip_add(node) : 0;

		if (ret) {
			pr_err("%pOF: cannot build this chip: %pe\n", node, ERR_PTR(ret));
			of_node_put(node);
			return ret;
		}
	}

	return 0;
}

void sim_chips_exit(void)
{
	struct sim_chip *chip, *next;
	LIST_HEAD(removed);

	scoped_guard(sim) {
		list_splice_init(&sim_chips, &removed);
		list_for_each_entry(chip, &removed, entry)
			sim_event_schedule(&chip->event, SIM_NEVER);
	}

	list_for_each_entry_safe(chip, next, &removed, entry)
		chip_free(chip);
}
