#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The start of a description drafted from mainline's imx219.c, and that of the driver.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx219", "ctl-sen,described"; reg = <0x10>; };
# dts: &chip { sim,address = <0x10>; sim,presets = <0 0x02 1 0x19>; }; &csi_in { data-lanes = <1 2>; };
# dts: &sensor_out { data-lanes = <1 2>; link-frequencies = /bits/ 64 <456000000>; };

. /tests/scenarios/bench.sh
. /tests/scenarios/mainline.sh

STEPS=1
draft imx219
compare 3280 2464 0x300f
figure described-bits-imx219 "$our_clocks"
figure described-bits-imx219 "$peer_clocks" peer
