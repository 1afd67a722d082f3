#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx258.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx258", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x16 0x02 0x17 0x58>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <636000000 321000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft imx258
compare 4208 3120 0x300f
compare 2104 1560 0x300f
