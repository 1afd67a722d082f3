// SPDX-License-Identifier: GPL-2.0
/* Puts a model on the board for each "sim,chip" node, and wires it up. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/seq_file.h>
#include <linux/slab.h>

#include "sim.h"

#define CHIP_PINS	16
#define CHIP_PORTS	4

struct sim_pin {
	const char *name;
	enum sim_pin_kind kind;
	struct sim_wire *wire;
	/* What the model sees, or drives */
	u32 level;
	bool forced;
	u32 forced_level;
};

struct sim_chip {
	struct list_head entry;
	const char *name;
	struct dentry *dir;
	struct sim_model *model;
	struct sim_event event;

	struct sim_pin pins[CHIP_PINS];
	unsigned int num_pins;
	struct device_node *bus;
	struct device_node *receivers[CHIP_PORTS];
	u32 wired_lanes;

	/* It acknowledged the address of the current message. */
	bool addressed;
	bool unplugged;
	bool power_lost;
	u32 violations;
	char last_violation[96];
};

static LIST_HEAD(chips);

static u32 chip_input_level(const struct sim_chip *chip, const struct sim_pin *pin)
{
	if (chip->unplugged || (chip->power_lost && pin->kind == SIM_PIN_SUPPLY))
		return 0;
	if (pin->forced)
		return pin->forced_level;

	return pin->wire ? pin->wire->level : 1;
}

/* Follows every call that may have changed the model's plans. */
static void chip_reschedule(struct sim_chip *chip)
{
	sim_event_schedule(&chip->event, sim_model_deadline(chip->model));
}

static void chip_run(struct sim_event *event)
{
	struct sim_chip *chip = container_of(event, struct sim_chip, event);

	for (unsigned int i = 0; i < chip->num_pins; i++) {
		struct sim_pin *pin = &chip->pins[i];
		u32 level = chip_input_level(chip, pin);

		if (pin->kind == SIM_PIN_OUTPUT || pin->level == level)
			continue;

		pin->level = level;
		sim_log_value(chip->name, pin->name, level);
		sim_model_set_input(chip->model, chip, i, level);
	}

	if (sim_model_deadline(chip->model) <= sim_now())
		sim_model_run(chip->model, chip);
	chip_reschedule(chip);
}

/* Inputs reach a model through its event, so that it is never re-entered. */
static void chip_inputs_changed(struct sim_chip *chip)
{
	sim_event_schedule(&chip->event, sim_now());
}

void sim_chips_wire_changed(const struct sim_wire *wire)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &chips, entry)
		for (unsigned int i = 0; i < chip->num_pins; i++)
			if (chip->pins[i].wire == wire && chip->pins[i].kind != SIM_PIN_OUTPUT)
				chip_inputs_changed(chip);
}

/* The bus is open-drain: any chip can acknowledge, and any can read as 0. */

bool sim_chips_i2c_start(const struct device_node *bus, u8 address, bool read)
{
	struct sim_chip *chip;
	bool ack = false;

	list_for_each_entry(chip, &chips, entry) {
		if (chip->bus != bus)
			continue;

		chip_run(&chip->event);
		chip->addressed = !chip->unplugged &&
				  sim_model_i2c_start(chip->model, chip, address, read);
		ack |= chip->addressed;
		chip_reschedule(chip);
	}

	return ack;
}

bool sim_chips_i2c_write(const struct device_node *bus, u8 byte)
{
	struct sim_chip *chip;
	bool ack = false;

	list_for_each_entry(chip, &chips, entry) {
		if (chip->bus != bus || !chip->addressed)
			continue;

		chip_run(&chip->event);
		ack |= sim_model_i2c_write(chip->model, chip, byte);
		chip_reschedule(chip);
	}

	return ack;
}

u8 sim_chips_i2c_read(const struct device_node *bus)
{
	struct sim_chip *chip;
	u8 byte = 0xff;

	list_for_each_entry(chip, &chips, entry) {
		if (chip->bus != bus || !chip->addressed)
			continue;

		chip_run(&chip->event);
		byte &= sim_model_i2c_read(chip->model, chip);
		chip_reschedule(chip);
	}

	return byte;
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
	if (port < CHIP_PORTS)
		sim_csi_frame_start(chip->receivers[port], &sent);
}

void sim_chip_frame_end(struct sim_chip *chip, u32 port, u8 vc)
{
	if (port < CHIP_PORTS)
		sim_csi_frame_end(chip->receivers[port], vc);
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

static int state_show(struct seq_file *s, void *unused)
{
	struct sim_chip *chip = s->private;
	size_t room;
	char *text;

	guard(sim)();

	for (unsigned int i = 0; i < chip->num_pins; i++)
		seq_printf(s, "%s %u\n", chip->pins[i].name, chip->pins[i].level);

	/* If that fills the buffer, seq_file comes back with a larger one. */
	room = seq_get_buf(s, &text);
	seq_commit(s, min(sim_model_describe(chip->model, text, room), room));

	seq_printf(s, "violations %u\nlast_violation %s\n", chip->violations,
		   chip->violations ? chip->last_violation : "none");

	return 0;
}

static ssize_t state_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_chip *chip = sim_file_data(file);

	guard(sim)();
	chip->violations = 0;

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(state);

static int registers_show(struct seq_file *s, void *unused)
{
	struct sim_chip *chip = s->private;
	u8 value = 0;

	for (u32 address = 0; ; address++) {
		scoped_guard(sim)
			if (!sim_model_next_register(chip->model, &address, &value))
				return 0;
		seq_printf(s, "%04x %02x\n", address, value);
	}
}
DEFINE_SHOW_ATTRIBUTE(registers);

static int force_show(struct seq_file *s, void *unused)
{
	struct sim_chip *chip = s->private;

	guard(sim)();

	for (unsigned int i = 0; i < chip->num_pins; i++)
		if (chip->pins[i].forced)
			seq_printf(s, "%s %u\n", chip->pins[i].name, chip->pins[i].forced_level);

	return 0;
}

static ssize_t force_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_chip *chip = sim_file_data(file);
	char command[48], name[16], value[16];
	u32 level = 0;
	bool forced;
	int ret;

	ret = sim_copy_command(command, sizeof(command), from, len);
	if (ret)
		return ret;
	if (sscanf(command, "%15s %15s", name, value) != 2)
		return -EINVAL;
	forced = strcmp(value, "free");
	if (forced && kstrtou32(value, 0, &level))
		return -EINVAL;

	guard(sim)();

	for (unsigned int i = 0; i < chip->num_pins; i++) {
		struct sim_pin *pin = &chip->pins[i];

		if (pin->kind == SIM_PIN_OUTPUT || strcmp(pin->name, name))
			continue;

		pin->forced = forced;
		pin->forced_level = level;
		chip_inputs_changed(chip);
		return len;
	}

	return -EINVAL;
}
DEFINE_SHOW_STORE_ATTRIBUTE(force);

static int unplug_set(void *data, u64 value)
{
	struct sim_chip *chip = data;

	guard(sim)();
	chip->unplugged = value;
	chip_inputs_changed(chip);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(unplug_fops, NULL, unplug_set, "%llu\n");

static int power_loss_set(void *data, u64 value)
{
	struct sim_chip *chip = data;

	guard(sim)();
	chip->power_lost = value;
	chip_inputs_changed(chip);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(power_loss_fops, NULL, power_loss_set, "%llu\n");

/* "sim,<pin>" is <&gpio line> or <&clock>. Without it the pin has no wire. */
static int chip_wire_pin(struct sim_chip *chip, struct sim_pin *pin, struct device_node *node)
{
	char property[32];
	u32 line = 0;

	snprintf(property, sizeof(property), "sim,%s", pin->name);

	struct device_node *source __free(device_node) = of_parse_phandle(node, property, 0);
	if (!source)
		return 0;

	of_property_read_u32_index(node, property, 1, &line);
	pin->wire = sim_wire_get(source, line);
	if (!pin->wire)
		return -ENOMEM;

	if (pin->kind == SIM_PIN_OUTPUT) {
		pin->wire->dir = chip->dir;
		pin->wire->name = pin->name;
	}

	return 0;
}

static int chip_wire(struct sim_chip *chip, struct device_node *node)
{
	enum sim_pin_kind kind;
	const char *name;
	int ret;

	chip->bus = of_parse_phandle(node, "sim,bus", 0);
	for (unsigned int i = 0; i < CHIP_PORTS; i++)
		chip->receivers[i] = of_parse_phandle(node, "sim,csi", i);
	chip->wired_lanes = U32_MAX;
	of_property_read_u32(node, "sim,wired-lanes", &chip->wired_lanes);

	while ((name = sim_model_pin(chip->model, chip->num_pins, &kind))) {
		struct sim_pin *pin;

		if (chip->num_pins == CHIP_PINS)
			return -E2BIG;

		pin = &chip->pins[chip->num_pins++];
		pin->name = name;
		pin->kind = kind;
		ret = chip_wire_pin(chip, pin, node);
		if (ret)
			return ret;
	}

	return 0;
}

static void chip_free(struct sim_chip *chip)
{
	for (unsigned int i = 0; i < CHIP_PORTS; i++)
		of_node_put(chip->receivers[i]);
	of_node_put(chip->bus);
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
	chip->name = node->full_name;
	chip->dir = debugfs_create_dir(chip->name, sim_debugfs);
	sim_event_init(&chip->event, chip_run);

	ret = chip_wire(chip, node);
	if (ret) {
		chip_free(chip);
		return ret;
	}

	scoped_guard(sim) {
		list_add_tail(&chip->entry, &chips);
		chip_inputs_changed(chip);
	}

	debugfs_create_file("state", 0600, chip->dir, chip, &state_fops);
	debugfs_create_file("registers", 0400, chip->dir, chip, &registers_fops);
	debugfs_create_file("force", 0600, chip->dir, chip, &force_fops);
	debugfs_create_file_unsafe("unplug", 0200, chip->dir, chip, &unplug_fops);
	debugfs_create_file_unsafe("power_loss", 0200, chip->dir, chip, &power_loss_fops);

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
		list_splice_init(&chips, &removed);
		list_for_each_entry(chip, &removed, entry)
			sim_event_schedule(&chip->event, SIM_NEVER);
	}

	list_for_each_entry_safe(chip, next, &removed, entry)
		chip_free(chip);
}
