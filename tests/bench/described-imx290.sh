#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The start of a description drafted from mainline's imx290.c, and that of the driver.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx290lqr", "ctl-sen,described"; clock-names = "xclk"; };
# dts: &sensor { clock-frequency = <37125000>; }; &mclk { clock-frequency = <37125000>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <222750000 148500000>; };

. /tests/scenarios/bench.sh
. /tests/scenarios/mainline.sh

STEPS=1
draft imx290
compare 1920 1080 0x300f
figure described-bits-imx290 "$our_clocks"
figure described-bits-imx290 "$peer_clocks" peer
