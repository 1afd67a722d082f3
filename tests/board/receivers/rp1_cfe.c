// SPDX-License-Identifier: GPL-2.0
/*
 * The CSI-2 receiver of a Raspberry Pi 5, as rp1-cfe uses it, without its front end.
 *
 * A channel is assumed to raise no interrupt until it has a buffer's address.
 * Otherwise the driver would stall when cameras start at different times.
 */

#include <linux/bitfield.h>
#include <linux/math64.h>

#include "receiver.h"

/* Block 0: DMA. Addresses and lengths count units of 16 bytes. */
#define STATUS			0x000
#define STATUS_START(n)		BIT(n)
#define STATUS_STORED(n)	BIT(8 + (n))

#define CHANNEL(n)		(0x40 * (n))
#define CTRL			0x28
#define CTRL_ON			BIT(0)
#define CTRL_MODE		GENMASK(2, 1)
#define CTRL_VC			GENMASK(6, 5)
#define CTRL_DATA_TYPE		GENMASK(12, 7)
#define CTRL_FLAG_START		BIT(13)
#define CTRL_FLAG_STORED	BIT(15)
#define ADDRESS_LOW		0x2c
#define STRIDE			0x30
#define LENGTH			0x34
#define ADDRESS_HIGH		0x3c
#define FRAME_SIZE		0x40
#define UNIT			16

#define MODE_PLAIN		0
#define MODE_WIDEN		1

/* Block 1: the CSI-2 host and its D-PHY */
#define LAST_LANE		(SIM_RX_BLOCK + 0x04)
#define HOST_RUNS		(SIM_RX_BLOCK + 0x08)
#define PHY_POWERED		(SIM_RX_BLOCK + 0x40)
#define PHY_RUNS		(SIM_RX_BLOCK + 0x44)
#define TEST_CTRL		(SIM_RX_BLOCK + 0x50)
#define TEST_CLEAR		BIT(0)
#define TEST_CLOCK		BIT(1)
#define TEST_INPUT		(SIM_RX_BLOCK + 0x54)
#define TEST_BYTE		GENMASK(7, 0)
#define TEST_IS_ADDRESS		BIT(16)

/* The PHY's own register for the lane rate */
#define PHY_RATE		0x44
#define PHY_RATE_BAND		GENMASK(4, 1)
#define PHY_RATE_STEP		GENMASK(6, 5)

/* Block 2: configuration */
#define CONFIG			(2 * SIM_RX_BLOCK + 0x04)
#define CONFIG_CSI		BIT(0)
#define IRQ_ENABLE		(2 * SIM_RX_BLOCK + 0x2c)
#define IRQ_STATUS		(2 * SIM_RX_BLOCK + 0x34)
#define IRQ_DMA			BIT(0)

/* In Mb/s. Step n of a band reaches from its entry n to just below entry n + 1. */
static const u16 rate_bands[16][5] = {
	{ 80, 90, 100, 110 },
	{ 110, 130, 140, 150 },
	{ 150, 170, 180, 200 },
	{ 200, 220, 240, 250 },
	{ 250, 270, 300 },
	{ 300, 330, 360, 400 },
	{ 400, 450, 500 },
	{ 500, 550, 600 },
	{ 600, 650, 700 },
	{ 700, 750, 800, 850, 900 },
	{ 900, 950, 1000, 1050, 1100 },
	{ 1100, 1150, 1200, 1250, 1300 },
	{ 1300, 1350, 1400, 1450, 1501 },
};

/* Writing the address arms a channel for one frame. */
struct cfe_buffer {
	bool armed;
	u64 address;
	u64 size;
	u32 stride;
};

struct cfe {
	struct cfe_buffer next[SIM_RX_CHANNELS];
	u8 phy_address;
	u8 phy_rate;
};

static u32 channel_reg(struct sim_rx *rx, unsigned int channel, u32 offset)
{
	return *sim_rx_reg(rx, CHANNEL(channel) + offset);
}

static void cfe_arm(struct sim_rx *rx, unsigned int n)
{
	u64 address = (u64)channel_reg(rx, n, ADDRESS_HIGH) << 32 | channel_reg(rx, n, ADDRESS_LOW);
	struct cfe *cfe = rx->state;

	cfe->next[n] = (struct cfe_buffer) {
		.armed = channel_reg(rx, n, CTRL) & CTRL_ON,
		.address = address * UNIT,
		.size = (u64)channel_reg(rx, n, LENGTH) * UNIT,
		.stride = channel_reg(rx, n, STRIDE) * UNIT,
	};
}

/* The PHY takes an address when the clock falls, and data when it rises. */
static void cfe_clock_phy(struct sim_rx *rx, u32 before, u32 after)
{
	u32 input = *sim_rx_reg(rx, TEST_INPUT);
	struct cfe *cfe = rx->state;

	if (after & TEST_CLEAR)
		cfe->phy_rate = 0;
	else if (before & ~after & TEST_CLOCK && input & TEST_IS_ADDRESS)
		cfe->phy_address = FIELD_GET(TEST_BYTE, input);
	else if (~before & after & TEST_CLOCK && !(input & TEST_IS_ADDRESS) &&
		 cfe->phy_address == PHY_RATE)
		cfe->phy_rate = FIELD_GET(TEST_BYTE, input);
}

static void cfe_update_irq(struct sim_rx *rx)
{
	u32 pending = *sim_rx_reg(rx, STATUS) ? IRQ_DMA : 0;

	*sim_rx_reg(rx, IRQ_STATUS) = pending & *sim_rx_reg(rx, IRQ_ENABLE);
}

static void cfe_write(struct sim_rx *rx, u32 offset, u32 value)
{
	u32 *reg = sim_rx_reg(rx, offset);

	if (offset == TEST_CTRL)
		cfe_clock_phy(rx, *reg, value);
	*reg = offset == STATUS ? *reg & ~value : value;

	for (unsigned int i = 0; i < SIM_RX_CHANNELS; i++)
		if (offset == CHANNEL(i) + ADDRESS_LOW)
			cfe_arm(rx, i);
	cfe_update_irq(rx);
}

static unsigned int cfe_lanes(struct sim_rx *rx)
{
	if (!(*sim_rx_reg(rx, CONFIG) & CONFIG_CSI) || !*sim_rx_reg(rx, HOST_RUNS) ||
	    !*sim_rx_reg(rx, PHY_POWERED) || !*sim_rx_reg(rx, PHY_RUNS))
		return 0;

	return *sim_rx_reg(rx, LAST_LANE) + 1;
}

static bool cfe_takes_rate(struct sim_rx *rx, u64 rate)
{
	struct cfe *cfe = rx->state;
	const u16 *band = rate_bands[FIELD_GET(PHY_RATE_BAND, cfe->phy_rate)];
	unsigned int step = FIELD_GET(PHY_RATE_STEP, cfe->phy_rate);
	u64 mbps = div_u64(rate, 1000000);

	return mbps >= band[step] && mbps < band[step + 1];
}

static bool cfe_setup(struct sim_rx *rx, unsigned int channel, struct sim_rx_setup *setup)
{
	u32 ctrl = channel_reg(rx, channel, CTRL), size = channel_reg(rx, channel, FRAME_SIZE);
	struct cfe *cfe = rx->state;
	const struct cfe_buffer *next = &cfe->next[channel];
	u32 mode = FIELD_GET(CTRL_MODE, ctrl);

	setup->vc = FIELD_GET(CTRL_VC, ctrl);
	setup->data_type = FIELD_GET(CTRL_DATA_TYPE, ctrl);
	setup->width = lower_16_bits(size);
	setup->height = upper_16_bits(size);
	setup->address = next->address;
	setup->size = next->size;
	setup->stride = next->stride;
	setup->packing = mode == MODE_WIDEN ? SIM_PACKING_HIGH : SIM_PACKING_LINK;
	setup->idle = !next->armed;
	setup->not_modelled = mode != MODE_PLAIN && mode != MODE_WIDEN;

	return ctrl & CTRL_ON;
}

static void cfe_flag(struct sim_rx *rx, unsigned int channel, u32 enable, u32 status)
{
	if (channel_reg(rx, channel, CTRL) & enable)
		*sim_rx_reg(rx, STATUS) |= status;
	cfe_update_irq(rx);
}

static void cfe_started(struct sim_rx *rx, unsigned int channel)
{
	struct cfe *cfe = rx->state;

	cfe->next[channel].armed = false;
	cfe_flag(rx, channel, CTRL_FLAG_START, STATUS_START(channel));
}

static void cfe_ended(struct sim_rx *rx, unsigned int channel)
{
	cfe_flag(rx, channel, CTRL_FLAG_STORED, STATUS_STORED(channel));
}

static bool cfe_interrupting(struct sim_rx *rx)
{
	return *sim_rx_reg(rx, IRQ_STATUS);
}

const struct sim_rx_design sim_rp1_cfe = {
	.channels = SIM_RX_CHANNELS,
	.state_size = sizeof(struct cfe),
	.write = cfe_write,
	.lanes = cfe_lanes,
	.takes_rate = cfe_takes_rate,
	.setup = cfe_setup,
	.started = cfe_started,
	.ended = cfe_ended,
	.interrupting = cfe_interrupting,
};
