#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver such as camss calls s_stream on the deserializer, and then again on the first camera.
# board: gmsl
# dts: &csi { sim,call-s-stream; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

running() {
	for link in 0 1 2 3; do sim "imager$link/state" streaming; done | xargs
}

for _ in 1 2; do
	capture 0 3
	equal "the cameras" "$(running)" "1 1 1 1"
	contains "link A's frame" "$(tail -n 1 /tmp/video0)" "$CARD"
	contains "link D's frame" "$(tail -n 1 /tmp/video3)" "$CARD"
	release 0 3
	equal "the cameras after the stream" "$(running)" "0 0 0 0"
done

SUBDEV=$(deserializer)
set_ctrl test_pattern=1
contains "the pattern" "$(frames measure --skip 1)" 'size=1920x1080 fourcc=BGR3 whole=1'
set_ctrl test_pattern=0,stream_0_mode=1
capture 0
equal "the cameras with one route" "$(running)" "1 0 0 0"
release 0
none_of 'did not stop|streaming failed' dmesg
faultless chip
