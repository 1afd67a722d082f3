#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# lc-compliance has no complaint, and GStreamer's libcamerasrc delivers the test card.
# board: os05a10 imx317 made-up
# load: no
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# needs: libcamera-backport gstreamer
# timeout: 1800
# tier: 3 debian-7.3

. /tests/scenarios/borrowed.sh

present
# The software ISP crops and does not scale, so the whole card needs nearly the whole frame.
size=$(frame size)
width=$((${size%x*} - 8)) height=$((${size#*x} - 8))
timeout 20 gst-launch-1.0 -q libcamerasrc ! "video/x-raw,format=BGR,width=$width,height=$height" ! \
	identity eos-after=9 ! filesink location=/tmp/frames
equal "GStreamer's frames" $(($(stat -c %s /tmp/frames) / (width * height * 3))) 8
tail -c $((width * height * 3)) /tmp/frames >/tmp/frame
# The card is mostly blue, so libcamera's white balance tints its grey.
contains "the last" "$(frames picture --raw "${width}x$height" --fourcc BGR3 /tmp/frame)" 'tl=red tr=green bl=blue'

# passes COUNT [OPTION...]: no check fails, and at least that many pass. It skips those that a camera cannot do.
passes() {
	least="$1"
	shift
	lc-compliance -c "$(cam -l 2>/dev/null | sed -n 's/^1: .*(\(.*\))$/\1/p')" "$@" >/tmp/report 2>&1 ||
		fail "$(grep -B3 FAILED /tmp/report)"
	grep -E '^\[ +(PASSED|SKIPPED) +\] [0-9]' /tmp/report
	between "the checks that passed" "$(grep -c '^\[ *OK ' /tmp/report)" "$least" 1000
}

if [ "$BOARD" = made-up ]; then
	passes 72
else
	# These frames have over 16 times the pixels, so only three checks run with the software ISP.
	passes 3 -f '*/Viewfinder__5'
	printf '%s\n' 'version: 1' 'configuration:' \
		'  pipelines: { simple: { supported_devices: [{ driver: qcom-camss, software_isp: false }] } }' \
		>/etc/libcamera/configuration.yaml
	passes 48
fi
faultless chip
