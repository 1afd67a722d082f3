#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Steps, a gain table's remainder, long lines, variants and further controls, on the made-up sensor.
# board: made-up
# load: no
# tier: 1 release
# tier: 3 arm32

. /tests/scenarios/described.sh

build $SENSORS/made-up.toml
load
compliant $SUBDEV
senctl snap --raw -o /tmp/raw.dng
equal "the variant's number and rows" "$(status cur_senmode) $(registers 0060 0061)" "2 11 01"
equal "the steps" "$(ctrl exposure step) $(ctrl vertical_blanking step)" "2 2"
equal "the black level in the DNG file" "$(od -An -v -tx1 /tmp/raw.dng | tail -n 30 | xargs |
	sed -n 's/.*1a c6 04 00 01 00 00 00 \(.. ..\).*/\1/p')" "00 08"

start_stream
set_ctrl exposure=61,vertical_blanking=523
equal "the nearest even lines" "$(ctrl exposure) $(ctrl vertical_blanking)" "62 524"
for gain in 1000 1500 2900 3000 4400 11000; do
	set_ctrl analogue_gain=$gain
	wait_frames 3
	near "the gain for $gain" "$(chip gain)" $gain $((gain / 250))
	equal "its control" "$(ctrl analogue_gain)" $gain
done
set_ctrl analogue_gain=4400,digital_gain=384
wait_frames 3
near "the product of both controls" "$(chip gain)" 6600 26

equal "the defaults" "$(registers 0030 0031 0050) $(chip strobe)" "01 20 07 0"
set_ctrl black_level=64,drive_strength=0,strobe_output_enable=1
equal "the further controls" "$(registers 0030 0031 0050) $(chip strobe)" "01 40 01 1"
refused busy set_ctrl sync_mode=1
order chip reset
wait_frames 3
equal "the further controls after a restart" "$(registers 0031 0050) $(chip strobe)" "40 01 1"
stop_stream

# A line of 2.5 ms, and an exposure of five seconds in a five-hundredth of the light of one of 10 ms.
set_ctrl analogue_gain=1000,digital_gain=256,horizontal_blanking=59360,vertical_blanking=1524
set_ctrl exposure=2000
equal "the exposure in us" "$(status expt)" 5000000
order chip light 0
start_stream --timeout-ms 12000
equal "the frame period" "$(chip period_us)" 5010000
stop_stream
equal "the recoveries" "$(status losses) $(status restarts)" "1 0"
faultless chip
