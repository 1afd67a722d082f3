#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Staggered HDR: two exposures on two virtual channels, each with its own settings.
# tier: 1 release

. /tests/scenarios/camera.sh

# levels LONG SHORT
levels() {
	near "the long frame's level" "$(settled level)" "$1" 2
	near "the short frame's level" "$(frame level -d /dev/video1)" "$2" 2
}

refused 'Invalid argument' frames measure -d /dev/video1 --timeout-ms 300
set_ctrl hdr_sensor_mode=1
equal "the mode" "$(status cur_senmode)" 2
set_ctrl exposure=1500,short_exposure=375
start_stream
levels 402 100
near "the period" "$(settled period_us)" 33280 2
set_ctrl short_analogue_gain=256,short_digital_gain=1536
levels 402 301
set_ctrl analogue_gain=256
levels 804 301
cmd set 0 expt 10000 2500 gain 1000 2000
levels 201 100
equal "the short exposure in V4L2" "$(ctrl short_exposure)" 188

set_ctrl horizontal_flip=1
equal "the mirrored long frame" "$(corners "$(settled)")" "green red grey blue"
equal "the mirrored short frame" "$(corners "$(frames measure -d /dev/video1)")" "green red grey blue"
refused busy set_ctrl hdr_sensor_mode=0
refused "streaming another mode" cmd chgmode 0 1

# The limits: short < long, their sum, and the short one's room in the blanking.
set_ctrl exposure=99999,short_exposure=99999
equal "the longest exposures" "$(ctrl exposure) $(ctrl short_exposure)" "1936 510"
wait_frames 4
set_ctrl exposure=100
equal "the exposures" "$(ctrl exposure) $(ctrl short_exposure)" "100 99"
wait_frames 4
set_ctrl exposure=0,short_exposure=0
equal "the shortest exposures" "$(ctrl exposure) $(ctrl short_exposure)" "8 7"
wait_frames 4
cmd set 0 expt 80000 20000
equal "the rate of long exposures" "$(column cur get 0 fps)" 1000
wait_frames 4
set_ctrl vertical_blanking=0
wait_frames 4
stop_stream
lacks "the stream" "$(cat /tmp/stream)" whole=0

set_size 2592 1944
equal "the other HDR size" "$(frame size -d /dev/video1)" 2592x1944
set_ctrl hdr_sensor_mode=0
equal "the mode without HDR" "$(status cur_senmode)" 3

cmd power 0 on
cmd chgmode 0 auto 2592 1944 3000 2
equal "the HDR control after mode selection" "$(ctrl hdr_sensor_mode)" 1
equal "the short frame's size" "$(frame size -d /dev/video1)" 2688x1946
faultless chip
