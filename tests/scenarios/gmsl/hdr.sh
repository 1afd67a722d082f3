#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Either exposure of an HDR camera goes through its link, and with the streams API both do.
# board: gmsl
# tier: 3 debug

. /tests/scenarios/gmsl.sh

use_sensor 0
set_ctrl hdr_sensor_mode=1
set_ctrl exposure=1500,short_exposure=375
near "the long frame's level" "$(frame level --skip 2)" 402 2
set_ctrl hdr_streams=3
near "the short frame's level" "$(frame level --skip 2)" 100 2

set_ctrl hdr_streams=0
if on_debug_kernel; then
	media-ctl -R "'max96712 0-0029' [0/0->4/0[1],0/1->4/1[1]]"
	capture 0 1
	near "stream 0's level" "$(latest 0 level)" 402 2
	near "stream 1's level" "$(latest 1 level)" 100 2
fi
faultless chip cam0 imager0
