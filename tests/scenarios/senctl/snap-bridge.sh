#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Snap adopts the signal's timings, and gives the same picture from every format.
# board: lt7911uxe
# tier: 3 release

. /tests/scenarios/bridge.sh

change mode 720p60
for format in rgb yuv422-8 yuv422-10 yuv420; do
	change format $format
	senctl snap -o /tmp/picture.png
	contains "the picture of $format" "$(frames picture /tmp/picture.png)" \
		"size=640x360 .*tl=red tr=green bl=blue br=grey"
done
change cable out
refused 'no picture from 0-0043.*Link has been severed' senctl snap -o /tmp/none.png
[ ! -e /tmp/none.png ] || fail "a failure left a file"
