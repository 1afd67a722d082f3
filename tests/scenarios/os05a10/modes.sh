#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every mode of four lanes, and the ways to choose one.
# tier: 3 release

. /tests/scenarios/modes.sh

each_mode "$OS05A10_MODES" 1 2 3 4 5 6 7 8 9 10 11 13

# chosen SETTINGS: prints the mode that a format gives.
chosen() {
	v4l2-ctl -d $SUBDEV --set-subdev-fmt "pad=0,$1" >/dev/null
	ctrl sensor_mode
}

set_ctrl hdr_sensor_mode=0
equal "the mode of 1080p" "$(chosen width=1920,height=1080)" 7
set_ctrl sensor_mode=8
equal "the mode after the same format again" "$(chosen width=1924,height=1084)" 8
equal "the mode of RAW12" "$(chosen width=2688,height=1944,code=0x3008)" 10
equal "the mode of a size that RAW12 lacks" "$(chosen width=2688,height=1946)" 1
equal "the mode of 2592x1944" "$(chosen width=2592,height=1944)" 3
set_ctrl sensor_mode=12
equal "the nearest mode that the board has" "$(ctrl sensor_mode)" 11

set_ctrl sensor_mode=9
set_ctrl horizontal_flip=1,vertical_flip=1
start_stream
equal "the binned mode, turned round" "$(corners "$(settled)")" "grey blue green red"
refused busy set_ctrl sensor_mode=1
faultless chip
