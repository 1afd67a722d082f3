/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The boundary between the board and the chip models. models/ffi.rs is the
 * other half of every declaration here.
 */
#ifndef SIM_MODEL_H
#define SIM_MODEL_H

#include <linux/types.h>

struct fwnode_handle;
struct sim_chip;
struct sim_model;

#define SIM_NEVER	U64_MAX

enum sim_pin_kind {
	SIM_PIN_SUPPLY,
	SIM_PIN_INPUT,
	SIM_PIN_OUTPUT,
};

/* How raw samples lie in memory */
enum sim_packing {
	/* In the low bits of 16 */
	SIM_PACKING_LOW,
	/* In the high bits of 16 */
	SIM_PACKING_HIGH,
	/* As on the link */
	SIM_PACKING_LINK,
};

/*
 * A frame on a CSI-2 link, whose rows last @duration nanoseconds. Only the
 * functions that draw it understand @picture.
 */
struct sim_frame {
	u64 link_freq;
	u64 duration;
	u32 width;
	u32 height;
	u8 vc;
	u8 data_type;
	u8 lanes;
	bool cphy;
	bool gated_clock;
	u8 embedded_rows;
	u64 picture[4];
};

/* What one model sends to another. The board only carries it. */
struct sim_packet {
	u64 words[10];
};

/* These need no lock, and may sleep. */
struct sim_model *sim_model_new(const char *name, struct fwnode_handle *node);
void sim_model_free(struct sim_model *model);
void sim_frame_draw(const struct sim_frame *frame, void *buffer, size_t size);
void sim_frame_draw_rows(const struct sim_frame *frame, void *buffer, size_t size,
			 size_t stride, enum sim_packing packing);

/* These need the board's lock once the chip is on the board. */
const char *sim_model_pin(const struct sim_model *model, u32 pin,
			  enum sim_pin_kind *kind);
void sim_model_set_input(struct sim_model *model, struct sim_chip *chip,
			 u32 pin, u32 level);
bool sim_model_i2c_start(struct sim_model *model, struct sim_chip *chip,
			 u8 address, bool read);
bool sim_model_i2c_write(struct sim_model *model, struct sim_chip *chip, u8 byte);
u8 sim_model_i2c_read(struct sim_model *model, struct sim_chip *chip);
void sim_model_receive(struct sim_model *model, struct sim_chip *chip,
		       u32 port, const struct sim_packet *packet);
int sim_model_command(struct sim_model *model, struct sim_chip *chip, const char *line);
u64 sim_model_deadline(const struct sim_model *model);
void sim_model_run(struct sim_model *model, struct sim_chip *chip);
bool sim_model_next_register(const struct sim_model *model, u32 *address, u8 *value);
size_t sim_model_describe(const struct sim_model *model, char *text, size_t size);

/* What a model may call, from within one of the above. */
u64 sim_now(void);
u64 sim_mul_div(u64 a, u64 b, u64 divisor);
void sim_chip_set_output(struct sim_chip *chip, u32 pin, u32 level);
void sim_chip_frame_start(struct sim_chip *chip, u32 port,
			  const struct sim_frame *frame);
void sim_chip_frame_end(struct sim_chip *chip, u32 port, u8 vc);
void sim_chip_set_clock_lane(struct sim_chip *chip, u32 port, bool running);
void sim_chip_send_up(struct sim_chip *chip, const struct sim_packet *packet);
void sim_chip_send_down(struct sim_chip *chip, u32 port, const struct sim_packet *packet);
bool sim_chip_bus_start(struct sim_chip *chip, u32 port, u8 address, bool read);
bool sim_chip_bus_write(struct sim_chip *chip, u32 port, u8 byte);
u8 sim_chip_bus_read(struct sim_chip *chip, u32 port);
void sim_chip_note(struct sim_chip *chip, const char *what, u32 value);
void sim_chip_violation(struct sim_chip *chip, const char *text, size_t len);

#endif
