// SPDX-License-Identifier: GPL-2.0
/*
 * The Unicam of a Raspberry Pi up to the 4, as bcm2835-unicam.c uses it.
 *
 * It is never told the lane rate, so any will do. It is assumed to latch the
 * buffer's address at the frame start, and to interrupt even without a buffer.
 */

#include <linux/bitfield.h>
#include <media/mipi-csi2.h>
#include <linux/math64.h>

#include <bcm2835-unicam-regs.h>

#include "receiver.h"

/* Block 1 gates the lanes' clocks, with two bits each. The clock lane comes first. */
#define LANE_CLOCKS		SIM_RX_BLOCK
#define LANE_CLOCK_ON(lane)	BIT(2 * (lane))

#define ID_VC			GENMASK(7, 6)
#define ID_DATA_TYPE		GENMASK(5, 0)

struct unicam {
	struct sim_rx *rx;
	/* The line-count interrupt, which lets the driver give a buffer that came late */
	struct sim_event count;
	u32 lines_counted;
};

static void unicam_write(struct sim_rx *rx, u32 offset, u32 value)
{
	if (offset == UNICAM_STA || offset == UNICAM_ISTA)
		*sim_rx_reg(rx, offset) &= ~value;
	else
		*sim_rx_reg(rx, offset) = value;

	/* This bit sums the image interrupts up. */
	*sim_rx_reg(rx, UNICAM_STA) = *sim_rx_reg(rx, UNICAM_ISTA) ? UNICAM_IS : 0;
}

static unsigned int unicam_lanes(struct sim_rx *rx)
{
	u32 clocks = *sim_rx_reg(rx, LANE_CLOCKS);
	unsigned int lanes = 0;

	if (!(*sim_rx_reg(rx, UNICAM_CLK) & UNICAM_CLE) || !(clocks & LANE_CLOCK_ON(0)) ||
	    *sim_rx_reg(rx, UNICAM_ANA) & (UNICAM_AR | UNICAM_DDL) ||
	    FIELD_GET(UNICAM_CPM_MASK, *sim_rx_reg(rx, UNICAM_CTRL)) != UNICAM_CPM_CSI2)
		return 0;

	while (lanes < 4 && *sim_rx_reg(rx, UNICAM_DAT0 + 4 * lanes) & UNICAM_DLE &&
	       clocks & LANE_CLOCK_ON(lanes + 1))
		lanes++;

	return lanes;
}

static bool unicam_setup(struct sim_rx *rx, unsigned int channel, struct sim_rx_setup *setup)
{
	u32 start = *sim_rx_reg(rx, UNICAM_IBSA0), end = *sim_rx_reg(rx, UNICAM_IBEA0);
	u32 id = *sim_rx_reg(rx, UNICAM_IDI0), pipe = *sim_rx_reg(rx, UNICAM_IPIPE);
	u32 ctrl = *sim_rx_reg(rx, UNICAM_CTRL), unpack;

	setup->vc = FIELD_GET(ID_VC, id);
	setup->data_type = FIELD_GET(ID_DATA_TYPE, id);
	setup->address = start;
	setup->size = end > start ? end - start : 0;
	setup->stride = *sim_rx_reg(rx, UNICAM_IBLS);
	setup->packing = pipe ? SIM_PACKING_LOW : SIM_PACKING_LINK;
	unpack = setup->data_type == MIPI_CSI2_DT_RAW12 ? UNICAM_PUM_UNPACK12 : UNICAM_PUM_UNPACK10;
	setup->not_modelled = pipe && pipe != (FIELD_PREP(UNICAM_PUM_MASK, unpack) |
					       FIELD_PREP(UNICAM_PPM_MASK, UNICAM_PPM_PACK16));

	return (ctrl & (UNICAM_CPE | UNICAM_CPR | UNICAM_SOE)) == UNICAM_CPE;
}

static void unicam_flag(struct sim_rx *rx, u32 enable, u32 status)
{
	if (!(*sim_rx_reg(rx, UNICAM_ICTL) & enable))
		return;

	*sim_rx_reg(rx, UNICAM_ISTA) |= status;
	*sim_rx_reg(rx, UNICAM_STA) |= UNICAM_IS;
}

static void unicam_schedule_count(struct unicam *unicam)
{
	u32 lines = FIELD_GET(UNICAM_LCIE_MASK, *sim_rx_reg(unicam->rx, UNICAM_ICTL));
	const struct sim_frame *frame = &unicam->rx->channels[0].frame;
	u64 time = SIM_NEVER;

	unicam->lines_counted += lines;
	if (lines && unicam->lines_counted < frame->height)
		time = sim_now() + div_u64(frame->duration * lines, frame->height);
	sim_event_schedule(&unicam->count, time);
}

static void unicam_counted(struct sim_event *event)
{
	struct unicam *unicam = container_of(event, struct unicam, count);

	if (!unicam->rx->channels[0].receiving)
		return;

	unicam_flag(unicam->rx, UNICAM_LCIE_MASK, UNICAM_LCI);
	sim_rx_signal(unicam->rx);
	unicam_schedule_count(unicam);
}

static void unicam_started(struct sim_rx *rx, unsigned int channel)
{
	struct unicam *unicam = rx->state;

	unicam_flag(rx, UNICAM_FSIE, UNICAM_FSI);
	unicam->lines_counted = 0;
	unicam_schedule_count(unicam);
}

static void unicam_ended(struct sim_rx *rx, unsigned int channel)
{
	unicam_flag(rx, UNICAM_FEIE, UNICAM_FEI);
}

static bool unicam_interrupting(struct sim_rx *rx)
{
	return *sim_rx_reg(rx, UNICAM_ISTA);
}

static int unicam_probe(struct sim_rx *rx)
{
	struct unicam *unicam = rx->state;

	unicam->rx = rx;
	sim_event_init(&unicam->count, unicam_counted);

	return 0;
}

static void unicam_remove(struct sim_rx *rx)
{
	struct unicam *unicam = rx->state;

	sim_event_schedule(&unicam->count, SIM_NEVER);
}

const struct sim_rx_design sim_unicam = {
	.channels = 1,
	.state_size = sizeof(struct unicam),
	.probe = unicam_probe,
	.remove = unicam_remove,
	.write = unicam_write,
	.lanes = unicam_lanes,
	.setup = unicam_setup,
	.started = unicam_started,
	.ended = unicam_ended,
	.interrupting = unicam_interrupting,
};
