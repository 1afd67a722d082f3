#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The start of a description drafted from mainline's imx415.c, and that of the driver.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx415", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x3f12 0x14 0x3f13 0xa5>; }; &mclk { clock-frequency = <37125000>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <445500000>; };

. /tests/scenarios/bench.sh
. /tests/scenarios/mainline.sh

STEPS=1
draft imx415
compare 3864 2192 0x300e --expose-again
figure described-bits-imx415 "$our_clocks"
figure described-bits-imx415 "$peer_clocks" peer
