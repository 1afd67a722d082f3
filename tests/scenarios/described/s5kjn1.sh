#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's s5kjn1.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "samsung,s5kjn1", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0 0x38 1 0xe1>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <700000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft s5kjn1
compare 4080 3072 0x300a
