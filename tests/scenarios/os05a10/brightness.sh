#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Twice the exposure or gain gives twice the signal above black.
# tier: 3 release

. /tests/scenarios/camera.sh

# doubles CONTROL FROM: the control, doubled and doubled again while streaming.
doubles() {
	local base
	set_ctrl exposure=600,analogue_gain=128,digital_gain=1024
	set_ctrl "$1=$2"
	base=$(settled level)
	between "the level at $1=$2" "$base" 100 230
	set_ctrl "$1=$(($2 * 2))"
	near "the level at twice that" "$(settled level)" $((base * 2)) 2
	set_ctrl "$1=$(($2 * 4))"
	near "the level at four times that" "$(settled level)" $((base * 4)) 4
}

start_stream
doubles exposure 500
doubles analogue_gain 128
doubles digital_gain 1024

# 10 ms at unity gain give 201 on the board's grey patch.
set_ctrl exposure=75,analogue_gain=1984,digital_gain=1024
near "the level at 1 ms and 15.5x" "$(settled level)" 312 2
set_ctrl exposure=10,digital_gain=16383
near "the level at 133 us and 248x" "$(settled level)" 665 4
set_ctrl analogue_gain=1000
equal "an analogue gain between two steps" "$(ctrl analogue_gain)" 992
lacks "the stream" "$(cat /tmp/stream)" whole=0
stop_stream
faultless chip
