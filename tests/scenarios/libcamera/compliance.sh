#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# lc-compliance has no complaint, and GStreamer's libcamerasrc delivers the test card.
# board: os05a10 imx317 made-up
# load: no
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# needs: libcamera-backport gstreamer
# timeout: 1800
# tier: 3 release

. /tests/scenarios/borrowed.sh

present
gst-launch-1.0 -q libcamerasrc ! video/x-raw,format=BGR,width=632,height=472 ! identity eos-after=9 ! filesink location=/tmp/frames
equal "GStreamer's frames" $(($(stat -c %s /tmp/frames) / (632 * 472 * 3))) 8
tail -c $((632 * 472 * 3)) /tmp/frames >/tmp/frame
contains "the last" "$(frames picture --raw 632x472 --fourcc BGR3 /tmp/frame)" 'tl=red tr=green bl=blue br=grey'

lc-compliance -c "$(cam -l 2>/dev/null | sed -n 's/^1: .*(\(.*\))$/\1/p')" >/tmp/report 2>&1 ||
	fail "$(grep -B3 FAILED /tmp/report)"
grep -E '^\[ +(PASSED|SKIPPED) +\] [0-9]' /tmp/report
between "the checks that passed" "$(grep -c '^\[ *OK ' /tmp/report)" 100 1000
faultless chip
