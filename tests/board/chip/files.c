// SPDX-License-Identifier: GPL-2.0
/* The debugfs files through which tests watch and disturb a chip. */

#include <linux/seq_file.h>

#include "chip.h"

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
		sim_chip_wake(chip);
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
	sim_chip_wake(chip);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(unplug_fops, NULL, unplug_set, "%llu\n");

static int power_loss_set(void *data, u64 value)
{
	struct sim_chip *chip = data;

	guard(sim)();
	chip->power_lost = value;
	sim_chip_wake(chip);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(power_loss_fops, NULL, power_loss_set, "%llu\n");

static ssize_t control_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_chip *chip = sim_file_data(file);
	char command[192];
	int ret;

	ret = sim_copy_command(command, sizeof(command), from, len);
	if (ret)
		return ret;

	guard(sim)();
	ret = sim_model_command(chip->model, chip, command);
	sim_chip_reschedule(chip);

	return ret ?: len;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.write = control_write,
};

void sim_chip_add_files(struct sim_chip *chip)
{
	debugfs_create_file("state", 0600, chip->dir, chip, &state_fops);
	debugfs_create_file("registers", 0400, chip->dir, chip, &registers_fops);
	debugfs_create_file("force", 0600, chip->dir, chip, &force_fops);
	debugfs_create_file_unsafe("unplug", 0200, chip->dir, chip, &unplug_fops);
	debugfs_create_file_unsafe("power_loss", 0200, chip->dir, chip, &power_loss_fops);
	debugfs_create_file("control", 0200, chip->dir, chip, &control_fops);
}
