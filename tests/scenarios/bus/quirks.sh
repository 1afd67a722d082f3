#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A very limited adapter is enough.
# dts: &i2c0 { sim,max-write-length = <4>; sim,max-read-length = <2>; sim,max-messages = <1>; };
# tier: 3 release

. /tests/scenarios/camera.sh

start_stream
set_ctrl exposure=1500,analogue_gain=256,vertical_blanking=1000
near "the level" "$(settled level)" 804 2
stop_stream
equal "the longest message" "$(bus_writes | awk 'NF > most { most = NF } END { print most }')" 4
none_of "adapter quirk" dmesg
faultless chip
