#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx290.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx290lqr", "ctl-sen,described"; clock-names = "xclk"; };
# dts: &sensor { clock-frequency = <37125000>; }; &mclk { clock-frequency = <37125000>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <222750000 148500000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft imx290
drafted line_length || fail "the draft has a fixed line"
compare 1920 1080 0x300f
compare 1280 720 0x3012
