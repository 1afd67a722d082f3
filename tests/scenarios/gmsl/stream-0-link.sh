#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Without the streams API, a control says which camera is stream 0, and on virtual channel 0.
# board: gmsl
# dts: &deser_ports { /delete-node/ port@1; };
# dts: &ser1_out { /delete-property/ remote-endpoint; };
# tier: 1 release

. /tests/scenarios/gmsl.sh

streams() {
	for link in 0 2 3; do link_status $link stream; done | xargs
}

use_sensor 2
set_ctrl exposure=1500
use_sensor 3
set_size 2592 1944
SUBDEV=$(deserializer)
equal "the links on offer" "$(v4l2-ctl -d "$SUBDEV" -L | sed -n 's/.*[0-3]: Link //p' | xargs)" "A C D"
refused 'Invalid argument' set_ctrl stream_0_link=1

set_ctrl stream_0_link=2
equal "the streams of links A, C and D" "$(streams)" "1 0 2"
capture 0 1
equal "the levels" "$(latest 0 level) $(latest 1 level)" "403 201"
equal "link C's route" "$(chip link2_route)" "vc0 0x2b to output0 vc0 0x2b"
refused busy set_ctrl stream_0_link=0
refused busy set_ctrl stream_0_mode=1
release 0 1

set_ctrl stream_0_link=3
equal "the streams of links A, C and D" "$(streams)" "2 1 0"
contains "link D's frame" "$(frames measure)" "size=2592x1944 .*$CARD"

set_ctrl stream_0_mode=1
equal "the streams with one route" "$(streams)" "- - 0"
contains "link D's frame" "$(frames measure)" "size=2592x1944 .*$CARD"
refused 'Invalid argument' frames measure -d /dev/video1

set_ctrl stream_0_mode=0,stream_0_link=0
equal "the default streams" "$(streams)" "0 1 2"
sees 0 1 2
faultless chip
