#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx219.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx219", "ctl-sen,described"; reg = <0x10>; };
# dts: &chip { sim,address = <0x10>; sim,presets = <0 0x02 1 0x19>; }; &csi_in { data-lanes = <1 2>; };
# dts: &sensor_out { data-lanes = <1 2>; link-frequencies = /bits/ 64 <456000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft imx219
compare 3280 2464 0x300f
compare 1640 1232 0x300f --line-step 2
