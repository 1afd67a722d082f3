#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Both modes, with their flip, frame rate, exposure and gain.
# board: imx317
# tier: 1 release

. /tests/scenarios/camera.sh

# check_mode WIDTH HEIGHT PERIOD
check_mode() {
	local line pixels
	set_size "$1" "$2"
	set_ctrl vertical_flip=0
	line=$(frames measure --skip 1)
	equal "the format" "$(word size "$line") $(word fourcc "$line")" "$1x$2 RG10"
	equal "the corners" "$(corners "$line")" "red green blue grey"
	near "the level of 10 ms" "$(word level "$line")" 201 1
	near "the period" "$(word period_us "$line")" "$3" 2
	pixels=$((($1 + $(ctrl horizontal_blanking)) * ($2 + $(ctrl vertical_blanking))))
	near "the period by the controls" $((pixels * 1000000 / $(ctrl pixel_rate))) "$3" 1
	set_ctrl vertical_flip=1
	equal "the flipped corners" "$(corners "$(frames measure)")" "blue grey red green"
}

check_mode 3864 2174 33367
check_mode 1932 1094 16683
equal "the mirror control" "$(ctrl horizontal_flip)" ""

start_stream
set_ctrl exposure=1259
near "the level of 5 ms" "$(settled level)" 100 1
set_ctrl analogue_gain=1024
near "the level at 2x" "$(settled level)" 201 2
set_ctrl digital_gain=5
equal "a digital gain between two steps" "$(ctrl digital_gain)" 4
near "the level at 8x" "$(settled level)" 804 4
cmd set 0 expt 100 gain 100000
equal "the codes for 100x" "$(ctrl analogue_gain) $(ctrl digital_gain)" "1884 8"
near "the level at 100x" "$(settled level)" 201 4
set_ctrl exposure=99999,analogue_gain=0,digital_gain=1
near "the level of the longest exposure" "$(settled level)" 335 2
cmd chgfps 0 2500
near "the period at 25 fps" "$(settled period_us)" 40040 2
cmd sleep 0
cmd wakeup 0
near "the level after a sleep" "$(settled level)" 335 2
stop_stream
lacks "the stream" "$(cat /tmp/stream)" whole=0
faultless chip
compliant $SUBDEV
