#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's ov4689.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "ovti,ov4689", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x300a 0x46 0x300b 0x88>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <504000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft ov4689
# Between two steps of the analogue gain, the draft makes up the rest in the digital one, and the
# driver does not. So the digital gain's registers are compared at the lowest step.
compare 2688 1520 0x3007 --ignore 352a --ignore 352b
narrowing="s/\($ANALOGUE_GAIN=\)\([0-9]*\),[0-9]*/\1\2,\2/"
compare 2688 1520 0x3007
