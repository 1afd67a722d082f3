#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's ov8858.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "ovti,ov8858", "ctl-sen,described"; clock-names = "xvclk"; };
# dts: &chip { sim,presets = <0x300b 0x88 0x300c 0x58 0x302a 0xb2>; };
# dts: &csi_in { data-lanes = <1 2>; }; &sensor_out { data-lanes = <1 2>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <360000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft ov8858
compare 3264 2448 0x3007
compare 1632 1224 0x3007
