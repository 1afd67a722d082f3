#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A device tree written for the staging driver gives both patterns.
# board: max96712
# tier: 3 release

. /tests/scenarios/gmsl.sh

# pixels X,Y...: captures a frame, and prints blue, green and red at each place.
pixels() {
	v4l2-ctl --stream-mmap --stream-count=1 --stream-to=/tmp/frame 2>/dev/null
	for place; do
		dd if=/tmp/frame bs=3 skip=$((${place#*,} * 1920 + ${place%,*})) count=1 status=none
	done | od -An -tx1 | xargs
}

equal "the checkerboard" "$(pixels 0,0 120,0 120,120)" "ff ff ff ff 00 00 ff ff ff"
equal "the period" "$(frame period_us --skip 1)" 33000
set_ctrl test_pattern=1
equal "the gradient" "$(pixels 0,0 200,9)" "00 00 00 c8 c8 c8"
equal "the rate" "$(chip output0_mbps)" 1000
faultless chip
compliant $SUBDEV
