// SPDX-License-Identifier: GPL-2.0
/*
 * A frame's way through a receiver: which channel takes it, and when it is
 * drawn and signalled.
 *
 * Drawing takes guest time. It runs in a thread, from a quarter of the way
 * through the frame, where it holds up neither the frame's start nor the I2C
 * writes that follow that.
 */

#include <linux/io.h>
#include <linux/kasan-checks.h>
#include <linux/seq_file.h>
#include <media/mipi-csi2.h>

#include "receiver.h"

static const char *const outcome_names[SIM_RX_OUTCOMES] = {
	[SIM_RX_DELIVERED] = "delivered",
	[SIM_RX_NO_BUFFER] = "no_buffer",
	[SIM_RX_INCOMPLETE] = "incomplete",
	[SIM_RX_OVERRUN] = "overrun",
	[SIM_RX_BAD_LANES] = "bad_lanes",
	[SIM_RX_BAD_RATE] = "bad_rate",
	[SIM_RX_BAD_CHANNEL] = "bad_channel",
	[SIM_RX_BAD_TYPE] = "bad_type",
	[SIM_RX_BAD_SIZE] = "bad_size",
	[SIM_RX_BAD_ADDRESS] = "bad_address",
	[SIM_RX_NOT_MODELLED] = "not_modelled",
};

/* Returns 0 for a type that cannot be drawn as it is on the link. */
static u32 row_bytes(const struct sim_frame *frame, enum sim_packing packing)
{
	switch (frame->data_type) {
	case MIPI_CSI2_DT_RAW10:
		if (packing == SIM_PACKING_LINK)
			return DIV_ROUND_UP(frame->width, 4) * 5;
		return frame->width * 2;
	case MIPI_CSI2_DT_RAW12:
		if (packing == SIM_PACKING_LINK)
			return DIV_ROUND_UP(frame->width, 2) * 3;
		return frame->width * 2;
	case MIPI_CSI2_DT_YUV422_8B:
		return round_up(frame->width, 2) * 2;
	case MIPI_CSI2_DT_RGB888:
		return frame->width * 3;
	default:
		return 0;
	}
}

static enum sim_rx_outcome judge_link(struct sim_rx *rx, const struct sim_frame *frame)
{
	const struct sim_rx_design *design = rx->design;

	if (frame->cphy || !frame->lanes || frame->lanes != design->lanes(rx))
		return SIM_RX_BAD_LANES;
	if (design->takes_rate && !design->takes_rate(rx, 2 * frame->link_freq))
		return SIM_RX_BAD_RATE;

	return SIM_RX_DELIVERED;
}

static enum sim_rx_outcome judge_frame(struct sim_rx *rx, const struct sim_rx_setup *setup,
				       const struct sim_frame *frame)
{
	u64 bytes = (u64)setup->stride * frame->height;
	u32 row = row_bytes(frame, setup->packing);

	if (frame->data_type != setup->data_type)
		return SIM_RX_BAD_TYPE;
	if (setup->not_modelled || !row)
		return SIM_RX_NOT_MODELLED;
	if (setup->width && (frame->width != setup->width || frame->height != setup->height))
		return SIM_RX_BAD_SIZE;
	if (setup->idle || !setup->size)
		return SIM_RX_NO_BUFFER;
	if (row > setup->stride || bytes > setup->size)
		return SIM_RX_BAD_SIZE;
	if (setup->address < rx->memory.start || setup->address + bytes - 1 > rx->memory.end)
		return SIM_RX_BAD_ADDRESS;

	return SIM_RX_DELIVERED;
}

void sim_rx_channel_abandon(struct sim_rx_channel *channel)
{
	channel->receiving = false;
	channel->undrawn = false;
	sim_event_schedule(&channel->draw_event, SIM_NEVER);
}

static void channel_start(struct sim_rx_channel *channel, const struct sim_rx_setup *setup,
			  const struct sim_frame *frame)
{
	struct sim_rx *rx = channel->rx;
	enum sim_rx_outcome outcome = judge_frame(rx, setup, frame);

	if (channel->drawing) {
		channel->outcomes[SIM_RX_OVERRUN]++;
		return;
	}
	if (channel->receiving) {
		channel->outcomes[SIM_RX_INCOMPLETE]++;
		sim_rx_channel_abandon(channel);
	}

	if (outcome == SIM_RX_DELIVERED) {
		channel->undrawn = true;
		sim_event_schedule(&channel->draw_event, sim_now() + frame->duration / 4);
	} else {
		channel->outcomes[outcome]++;
		if (outcome != SIM_RX_NO_BUFFER || setup->idle)
			return;
	}

	channel->receiving = true;
	channel->ended = false;
	channel->frame = *frame;
	channel->setup = *setup;
	if (rx->design->started)
		rx->design->started(rx, channel->index);
	sim_rx_signal(rx);
}

void sim_rx_frame_start(struct sim_sink *sink, const struct sim_frame *frame)
{
	struct sim_rx *rx = container_of(sink, struct sim_rx, sink);
	enum sim_rx_outcome link = judge_link(rx, frame);
	unsigned long waiting = 0;
	bool taken = false;
	unsigned int i;

	for (i = 0; i < rx->design->channels; i++) {
		struct sim_rx_setup setup = { };

		if (!rx->design->setup(rx, i, &setup))
			continue;

		waiting |= BIT(i);
		if (link == SIM_RX_DELIVERED && setup.vc == frame->vc) {
			channel_start(&rx->channels[i], &setup, frame);
			taken = true;
		}
	}

	if (taken)
		return;
	for_each_set_bit(i, &waiting, SIM_RX_CHANNELS)
		rx->channels[i].outcomes[link == SIM_RX_DELIVERED ? SIM_RX_BAD_CHANNEL : link]++;
}

static void channel_try_finish(struct sim_rx_channel *channel)
{
	struct sim_rx *rx = channel->rx;

	if (!channel->receiving || !channel->ended || channel->undrawn)
		return;

	channel->receiving = false;
	if (channel->setup.size)
		channel->outcomes[SIM_RX_DELIVERED]++;
	rx->design->ended(rx, channel->index);
	sim_rx_signal(rx);
}

void sim_rx_frame_end(struct sim_sink *sink, u8 vc)
{
	struct sim_rx *rx = container_of(sink, struct sim_rx, sink);

	for (unsigned int i = 0; i < rx->design->channels; i++) {
		struct sim_rx_channel *channel = &rx->channels[i];

		if (channel->frame.vc == vc) {
			channel->ended = true;
			channel_try_finish(channel);
		}
	}
}

/*
 * Abandons the frames of channels that have been switched off, or have lost
 * their input. Returns whether such a frame is still being drawn.
 */
bool sim_rx_drop_stopped(struct sim_rx *rx)
{
	bool drawing = false;

	for (unsigned int i = 0; i < rx->design->channels; i++) {
		struct sim_rx_channel *channel = &rx->channels[i];
		struct sim_rx_setup setup = { };

		if (channel->receiving &&
		    (!rx->design->lanes(rx) || !rx->design->setup(rx, i, &setup)))
			sim_rx_channel_abandon(channel);
		drawing |= channel->drawing && !channel->receiving;
	}

	return drawing;
}

static void channel_draw_due(struct sim_event *event)
{
	struct sim_rx_channel *channel = container_of(event, struct sim_rx_channel, draw_event);

	channel->drawing = true;
	queue_work(channel->rx->drawer, &channel->draw_work);
}

/* No frame starts on the channel meanwhile, so its frame and setup stand still. */
static void channel_draw(struct work_struct *work)
{
	struct sim_rx_channel *channel = container_of(work, struct sim_rx_channel, draw_work);
	const struct sim_rx_setup *setup = &channel->setup;
	size_t size = (size_t)setup->stride * channel->frame.height;
	void *buffer = phys_to_virt(setup->address);

	if (READ_ONCE(channel->undrawn)) {
		sim_frame_draw_rows(&channel->frame, buffer, size, setup->stride, setup->packing);
		/* The drawing is not instrumented. This reports a buffer that has been freed. */
		kasan_check_write(buffer, size);
	}

	guard(sim)();
	channel->drawing = false;
	channel->undrawn = false;
	channel_try_finish(channel);
}

void sim_rx_channel_init(struct sim_rx *rx, unsigned int index)
{
	struct sim_rx_channel *channel = &rx->channels[index];
	char name[20];

	channel->rx = rx;
	channel->index = index;
	sim_event_init(&channel->draw_event, channel_draw_due);
	INIT_WORK(&channel->draw_work, channel_draw);

	snprintf(name, sizeof(name), "channel%u", index);
	channel->counters = (struct sim_counters){
		outcome_names, channel->outcomes, SIM_RX_OUTCOMES
	};
	sim_add_counters(name, rx->dir, &channel->counters);
}
