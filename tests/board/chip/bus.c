// SPDX-License-Identifier: GPL-2.0
/*
 * Carries I2C bytes and packets to the chips on a bus.
 *
 * A bus is open-drain: any chip can acknowledge, and any can read as 0.
 */

#include "chip.h"

static bool chip_is_on(const struct sim_chip *chip, struct sim_bus bus)
{
	return chip->bus.node == bus.node && chip->bus.port == bus.port;
}

bool sim_bus_start(struct sim_bus bus, u8 address, bool read)
{
	struct sim_chip *chip;
	bool ack = false;

	list_for_each_entry(chip, &sim_chips, entry) {
		if (!chip_is_on(chip, bus))
			continue;

		sim_chip_catch_up(chip);
		chip->addressed = !chip->unplugged &&
				  sim_model_i2c_start(chip->model, chip, address, read);
		ack |= chip->addressed;
		sim_chip_reschedule(chip);
	}

	return ack;
}

bool sim_bus_write(struct sim_bus bus, u8 byte)
{
	struct sim_chip *chip;
	bool ack = false;

	list_for_each_entry(chip, &sim_chips, entry) {
		if (!chip_is_on(chip, bus) || !chip->addressed)
			continue;

		sim_chip_catch_up(chip);
		ack |= sim_model_i2c_write(chip->model, chip, byte);
		sim_chip_reschedule(chip);
	}

	return ack;
}

u8 sim_bus_read(struct sim_bus bus)
{
	struct sim_chip *chip;
	u8 byte = 0xff;

	list_for_each_entry(chip, &sim_chips, entry) {
		if (!chip_is_on(chip, bus) || !chip->addressed)
			continue;

		sim_chip_catch_up(chip);
		byte &= sim_model_i2c_read(chip->model, chip);
		sim_chip_reschedule(chip);
	}

	return byte;
}

static struct sim_bus own_bus(const struct sim_chip *chip, u32 port)
{
	return (struct sim_bus) { .node = chip->node, .port = port };
}

bool sim_chip_bus_start(struct sim_chip *chip, u32 port, u8 address, bool read)
{
	return sim_bus_start(own_bus(chip, port), address, read);
}

bool sim_chip_bus_write(struct sim_chip *chip, u32 port, u8 byte)
{
	return sim_bus_write(own_bus(chip, port), byte);
}

u8 sim_chip_bus_read(struct sim_chip *chip, u32 port)
{
	return sim_bus_read(own_bus(chip, port));
}

static void chip_deliver(struct sim_chip *chip, u32 port, const struct sim_packet *packet)
{
	struct sim_delivery delivery = { .port = port, .packet = *packet };

	WARN_ON_ONCE(!kfifo_put(&chip->inbox, delivery));
	sim_chip_wake(chip);
}

void sim_chip_send_up(struct sim_chip *chip, const struct sim_packet *packet)
{
	if (chip->host)
		chip_deliver(chip->host, chip->bus.port, packet);
}

void sim_chip_send_down(struct sim_chip *chip, u32 port, const struct sim_packet *packet)
{
	struct sim_chip *below;

	list_for_each_entry(below, &sim_chips, entry)
		if (chip_is_on(below, own_bus(chip, port)))
			chip_deliver(below, 0, packet);
}
