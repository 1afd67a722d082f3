#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A 25 MHz clock, on the links that leave a row the least room. The tree lists the real frequencies.
# dts: &sensor_out { data-lanes = <1 2>; }; &csi_in { data-lanes = <1 2>; };
# dts: &chip { sim,wired-lanes = <2>; };
# dts: &mclk { clock-frequency = <25000000>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <541666667 716666667>; };
# tier: 3 release

. /tests/scenarios/modes.sh

contains "the kernel log" "$(dmesg)" 'settings for a clock of 25000000 Hz are inferred'
each_mode "$OS05A10_MODES" 1 3 6 7 9 10 12 13
