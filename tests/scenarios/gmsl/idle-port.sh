#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A port's clock stays off while only the other port streams, so that its receiver can see LP-11.
# board: gmsl-isx031
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0
[ "$(bits chip 08a0 0x80)" = 0x00 ] || equal "port B's PHYs that are on" "$(bits chip 08a2 0xc0)" 0x00
capture 1
release 0
sees 0
unbroken 1
release 1
equal "the frames missed for want of LP-11" "$(sim csi/video0 no_lp11) $(sim csi/video1 no_lp11)" "0 0"
faultless chip
