#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A display whose least luminance is zero keeps its primaries, also where V4L2 refuses a zero.
# board: lt7911uxe
# tier: 2 debian-6.12-oldest

. /tests/scenarios/bridge.sh

change hdr on
change packet 00 87 1d 4c 01 1a 02 00 c2 33 c4 86 4c 1d b8 0b d0 84 80 3e 13 3d 42 40 e8 03 00 00
contains "the display" "$(frames control 0xa50901 --words 12)" \
	'^13250 7500 34000 34500 3000 16000 15635 16450 38528 152 [01] 0$'
