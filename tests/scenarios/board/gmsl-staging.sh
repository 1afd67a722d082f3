# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The staging max96712 driver gets both of its patterns from the model.
# board: max96712
# load: no
# tier: 3 release

. /tests/scenarios/board.sh

# pixel X Y: prints blue, green and red.
pixel() {
	dd if=/tmp/frames bs=3 skip=$(($2 * 1920 + $1)) count=1 status=none | od -An -tx1 | xargs
}

modprobe max96712
capture 1
equal "bytes in a frame" "$(wc -c </tmp/frames)" $((1920 * 1080 * 3))
equal "the first square" "$(pixel 0 0), $(pixel 59 59)" "00 cc fe, 00 cc fe"
equal "its neighbours" "$(pixel 60 0), $(pixel 0 60)" "a7 6a 00, a7 6a 00"
equal "the frame period" "$(measured period_us --skip 1)" 33000

v4l2-ctl -d /dev/v4l-subdev0 --set-ctrl test_pattern=1
capture 1
equal "the gradient" "$(pixel 0 0), $(pixel 200 1079), $(pixel 257 5)" \
	"00 00 00, c8 c8 c8, 01 01 01"
shows chip output0_mbps 1000 output0_lanes 4 output1_on 0 pattern0 off violations 0
