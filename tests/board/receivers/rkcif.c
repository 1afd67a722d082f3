// SPDX-License-Identifier: GPL-2.0
/*
 * The RK3588's VICAP with one CSI-2 host, as rkcif and dw-mipi-csi2rx use them.
 *
 * It is assumed to pack RAW10 as CSI-2 does, which is what the driver's formats
 * say, and to count the width in pixels for every data type.
 */

#include <linux/bitfield.h>
#include <media/mipi-csi2.h>

#include "rkcif.h"

/* Block 0: the VICAP, whose registers for host 0 start here */
#define MIPI0			0x100
#define CTRL0(n)		(MIPI0 + 0x00 + 8 * (n))
#define CTRL0_CAPTURE		BIT(0)
#define CTRL0_PARSE		GENMASK(3, 1)
#define CTRL0_STORE		GENMASK(7, 5)
#define CTRL0_VC		GENMASK(9, 8)
#define CTRL0_DATA_TYPE		GENMASK(15, 10)
#define CTRL0_HIGH		BIT(27)
#define CTRL0_DMA		BIT(28)
#define FRAME_SIZE(n)		(MIPI0 + 0x04 + 8 * (n))
#define CTRL			(MIPI0 + 0x20)
#define CTRL_CAPTURE		BIT(0)
#define ADDRESS(n, second)	(MIPI0 + 0x24 + 0x14 * (n) + 4 * (second))
#define STRIDE(n)		(MIPI0 + 0x34 + 0x14 * (n))
#define IRQ_ENABLE		(MIPI0 + 0x74)
#define IRQ_STATUS		(MIPI0 + 0x78)
#define IRQ_END(n, second)	BIT(8 + 2 * (n) + (second))
#define CROP_START(n)		(MIPI0 + 0x8c + 4 * (n))

#define PARSE_BYTES		0
#define PARSE_RAW10		1
#define PARSE_RAW12		2
#define STORE_PACKED		0
#define STORE_WIDE		1

/* Block 1: the CSI-2 host */
#define LAST_LANE		(SIM_RX_BLOCK + 0x04)
#define HOST_RUNS		(SIM_RX_BLOCK + 0x10)
#define HOST_CTRL		(SIM_RX_BLOCK + 0x40)
#define HOST_CTRL_CPHY		BIT(0)

static void rkcif_write(struct sim_rx *rx, u32 offset, u32 value)
{
	struct sim_rkcif *cif = rx->state;
	u32 *reg = sim_rx_reg(rx, offset);

	for (unsigned int i = 0; i < SIM_RX_CHANNELS; i++)
		if (offset == CTRL0(i) && !(*reg & CTRL0_CAPTURE))
			cif->second[i] = false;

	*reg = offset == IRQ_STATUS ? *reg & ~value : value;
}

static unsigned int rkcif_lanes(struct sim_rx *rx)
{
	unsigned int lanes = *sim_rx_reg(rx, LAST_LANE) + 1;
	struct sim_rkcif *cif = rx->state;

	if (!cif->phy_on || cif->phy_lanes != lanes || !*sim_rx_reg(rx, HOST_RUNS) ||
	    *sim_rx_reg(rx, HOST_CTRL) & HOST_CTRL_CPHY)
		return 0;

	return lanes;
}

static bool rkcif_takes_rate(struct sim_rx *rx, u64 rate)
{
	struct sim_rkcif *cif = rx->state;

	return rate == cif->phy_rate;
}

static bool rkcif_setup(struct sim_rx *rx, unsigned int channel, struct sim_rx_setup *setup)
{
	u32 ctrl0 = *sim_rx_reg(rx, CTRL0(channel)), size = *sim_rx_reg(rx, FRAME_SIZE(channel));
	u32 parse = FIELD_GET(CTRL0_PARSE, ctrl0), store = FIELD_GET(CTRL0_STORE, ctrl0);
	struct sim_rkcif *cif = rx->state;

	setup->vc = FIELD_GET(CTRL0_VC, ctrl0);
	setup->data_type = FIELD_GET(CTRL0_DATA_TYPE, ctrl0);
	setup->width = lower_16_bits(size);
	setup->height = upper_16_bits(size);
	setup->address = *sim_rx_reg(rx, ADDRESS(channel, cif->second[channel]));
	setup->stride = *sim_rx_reg(rx, STRIDE(channel));
	setup->size = (u64)setup->stride * setup->height;

	if (store == STORE_PACKED)
		setup->packing = SIM_PACKING_LINK;
	else
		setup->packing = ctrl0 & CTRL0_HIGH ? SIM_PACKING_HIGH : SIM_PACKING_LOW;

	if (setup->data_type == MIPI_CSI2_DT_RAW10)
		setup->not_modelled = parse != PARSE_RAW10 || store > STORE_WIDE;
	else if (setup->data_type == MIPI_CSI2_DT_RAW12)
		setup->not_modelled = parse != PARSE_RAW12 || store > STORE_WIDE;
	else
		setup->not_modelled = parse != PARSE_BYTES || store != STORE_PACKED;
	if (*sim_rx_reg(rx, CROP_START(channel)))
		setup->not_modelled = true;

	return *sim_rx_reg(rx, CTRL) & CTRL_CAPTURE && ctrl0 & CTRL0_CAPTURE && ctrl0 & CTRL0_DMA;
}

static void rkcif_ended(struct sim_rx *rx, unsigned int channel)
{
	struct sim_rkcif *cif = rx->state;

	*sim_rx_reg(rx, IRQ_STATUS) |= IRQ_END(channel, cif->second[channel]);
	cif->second[channel] = !cif->second[channel];
}

static bool rkcif_interrupting(struct sim_rx *rx)
{
	return *sim_rx_reg(rx, IRQ_STATUS) & *sim_rx_reg(rx, IRQ_ENABLE);
}

const struct sim_rx_design sim_rkcif = {
	.channels = SIM_RX_CHANNELS,
	.state_size = sizeof(struct sim_rkcif),
	.probe = sim_rkcif_add_stubs,
	.write = rkcif_write,
	.lanes = rkcif_lanes,
	.takes_rate = rkcif_takes_rate,
	.setup = rkcif_setup,
	.ended = rkcif_ended,
	.interrupting = rkcif_interrupting,
};
