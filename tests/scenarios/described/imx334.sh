#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx334.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx334", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x3044 0x1e>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <891000000 445500000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft imx334
# In the smaller modes, mainline refuses the least blanking: its default exposure would not fit.
compare 3840 2160 0x3012
