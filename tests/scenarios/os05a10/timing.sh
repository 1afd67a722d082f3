#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The frame period is what the controls say, and the exposure limit follows VBLANK.
# tier: 1 release

. /tests/scenarios/camera.sh

# check_period WIDTH HEIGHT
check_period() {
	local pixels=$((($1 + $(ctrl horizontal_blanking)) * ($2 + $(ctrl vertical_blanking))))
	near "the period" "$(settled period_us)" $((pixels * 1000000 / $(ctrl pixel_rate))) 2
}

for size in "2592 1944" "2688 1946"; do
	# shellcheck disable=SC2086
	set -- $size
	set_size "$1" "$2"
	start_stream
	for vblank in 1000 5001 "$(ctrl vertical_blanking min)"; do
		set_ctrl "vertical_blanking=$vblank"
		check_period "$1" "$2"
	done
	stop_stream
done

start_stream
equal "the exposure limit" "$(ctrl exposure max)" 2488
set_ctrl vertical_blanking=3054
equal "the limit in a longer frame" "$(ctrl exposure max)" 4992
set_ctrl exposure=99999
wait_frames 6
equal "the longest exposure in the chip" "$(chip exposure_lines)" 4992
set_ctrl vertical_blanking=1054
equal "the limit in a shorter frame" "$(ctrl exposure max)" 2992
equal "the exposure that was cut" "$(ctrl exposure)" 2992
near "its level" "$(settled level)" $((201 * 2992 / 750)) 4

set_ctrl "vertical_blanking=$(ctrl vertical_blanking max)"
set_ctrl "exposure=$(ctrl exposure max)"
near "the longest period" "$(settled period_us)" 873800 2
equal "the longest exposure of all" "$(chip exposure_lines)" 65527
set_ctrl vertical_blanking=0
near "the shortest period" "$(settled period_us)" 33280 2
set_ctrl vertical_blanking=1550
stop_stream
idle
near "the period after the chip has been off" "$(frame period_us --skip 1)" 46613 2

lacks "the stream" "$(cat /tmp/stream)" whole=0
equal "the frames that never ended" "$(sim csi/video0 incomplete)" 0
faultless chip
