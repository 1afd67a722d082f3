#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With the streams API, rp1-cfe captures both exposures of HDR. Each of its nodes
# then reports a frame start, and only one of the two counts.
# receiver: rp1-cfe
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 debug

. /tests/scenarios/receiver.sh

use_source
set_ctrl hdr_sensor_mode=1
set_ctrl exposure=1500,short_exposure=375
media-ctl -R "'csi2' [0/0->1/0[1],0/1->3/0[1]]"
wire_channel 0 0 SGRBG10_1X10 2688x1946 pgAA
wire_channel 1 2 SGRBG10_1X10 2688x1946 pgAA

capture_some 12 0 2
near "the long frame's level" "$(latest 0 level)" 402 2
near "the short frame's level" "$(latest 2 level)" 100 2
unbroken 0 2
near "the frame starts counted" "$(status vd_count)" "$(chip frames)" 1
faultless chip
