#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Two lanes carry the full-size linear modes, and HDR at a lower rate.
# dts: &sensor_out { data-lanes = <1 2>; link-frequencies = /bits/ 64 <600000000 752000000>; };
# dts: &csi_in { data-lanes = <1 2>; };
# dts: &chip { sim,wired-lanes = <2>; };
# tier: 3 release

. /tests/scenarios/camera.sh

for size in "2592 1944" "2688 1946"; do
	# shellcheck disable=SC2086
	set_size $size
	line=$(frames measure --skip 1)
	equal "the corners" "$(corners "$line")" "red green blue grey"
	near "the period" "$(word period_us "$line")" 33280 2
done
contains "the link frequency" "$(v4l2-ctl -d $SUBDEV -C link_frequency)" 752000000
set_ctrl hdr_sensor_mode=1
near "the period of HDR" "$(frame period_us --skip 1)" 39992 2
shows_card -d /dev/video1
set_ctrl hdr_sensor_mode=0
near "the period after it" "$(frame period_us --skip 1)" 33280 2
cmd power 0 on
refused "do not allow that mode" cmd chgmode 0 2
compliant $SUBDEV
faultless chip
