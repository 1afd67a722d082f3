#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A control says which exposure each stream carries, and either stream runs without the other.
# tier: 2 debug

. /tests/scenarios/camera.sh

# carries CHOICE LEVEL [LEVEL]
carries() {
	set_ctrl "hdr_streams=$1"
	near "stream 0's level" "$(frame level --skip 2)" "$2" 2
	if [ $# -eq 3 ]; then
		near "stream 1's level" "$(frame level --skip 2 -d /dev/video1)" "$3" 2
	else
		refused 'Invalid argument' frames measure -d /dev/video1 --timeout-ms 300
	fi
	equal "the output afterwards" "$(chip streaming)" 0
}

contains "the control's flags without HDR" "$(ctrl hdr_streams flags)" inactive
set_ctrl hdr_streams=3
shows_card
set_ctrl hdr_sensor_mode=1
set_ctrl exposure=1500,short_exposure=375
carries 1 100 402
carries 2 402
carries 3 100
carries 0 402 100

start_stream -d /dev/video1
refused busy set_ctrl hdr_streams=1
near "the long frame's level" "$(frame level)" 402 2
near "the short one's after that has stopped" "$(settled level)" 100 2
faultless chip
