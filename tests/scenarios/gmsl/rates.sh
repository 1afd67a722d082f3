#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# rkisp1 binds only a source with a pixel rate, and takes rate x bits / lanes for a lane's rate.
# board: max96712 gmsl
# tier: 3 release

. /tests/scenarios/camera.sh

# rates LINK_HZ PIXELS
rates() {
	contains "the link frequency" "$(v4l2-ctl -d $SUBDEV -L)" "0: $1 "
	equal "the pixel rate" "$(ctrl pixel_rate)" "$2"
}

if [ "$BOARD" = max96712 ]; then
	rates 500000000 166666666
	v4l2-ctl -d $SUBDEV --set-subdev-fmt pad=0,code=0x1013 >/dev/null
	contains "the pattern's other name" "$(v4l2-ctl -d $SUBDEV --get-subdev-fmt)" BGR888_1X24
	contains "the pattern" "$(frames measure --skip 1)" 'size=1920x1080 fourcc=BGR3 whole=1'
	exit
fi
rates 1250000000 1000000000
set_ctrl test_pattern=1
rates 1250000000 416666666
set_ctrl test_pattern=0
v4l2-ctl -d $SUBDEV --set-subdev-fmt pad=0,code=0x200f >/dev/null
rates 1250000000 625000000
v4l2-ctl -d $SUBDEV --set-subdev-fmt pad=0,code=0x1013 >/dev/null
contains "the output's format" "$(v4l2-ctl -d $SUBDEV --get-subdev-fmt 4)" BGR888_1X24
