#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every mode of two lanes, with a clock lane that stops and no VD wire.
# dts: &sensor_out { data-lanes = <1 2>; }; &csi_in { data-lanes = <1 2>; };
# dts: &chip { sim,wired-lanes = <2>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <544000000 720000000>; clock-noncontinuous; };
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/modes.sh

each_mode "$OS05A10_MODES" 1 3 6 7 9 10 12 13
equal "the clock lane's register" "$(sim chip/registers 4800)" 60
equal "the register that would drive the VSYNC pad" "$(sim chip/registers 3002)" ""
