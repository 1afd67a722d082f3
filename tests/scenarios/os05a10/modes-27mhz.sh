#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A 27 MHz clock. The tree lists the usual link frequency, and the receiver hears of the real one.
# dts: &mclk { clock-frequency = <27000000>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <752000000>; };
# tier: 3 release

. /tests/scenarios/modes.sh

contains "the link frequency" "$(v4l2-ctl -d $SUBDEV -C link_frequency)" 747000000
each_mode "$OS05A10_MODES" 1 2 3 4 5 6 7 8 9 10 11 13
