#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description gives the same two exposures as the OS05A10's driver, and no wrong frame in 1,000 steps.
# board: described
# load: no
# dts: &sensor { compatible = "ovti,os05a10", "ctl-sen,described"; };
# tier: 3 release

. /tests/scenarios/described.sh

{
	sed -e 's/^version = 1/version = 2/' -e '/^exposure/s/ }/, short_register = 0x3511 }/' \
		-e '/^gain/s/ }/, short_register = 0x350c }/' -e '/^digital_gain/s/ }/, short_register = 0x350e }/' \
		$SENSORS/os05a10.toml
	cat $SENSORS/os05a10-hdr.part
} >/tmp/hdr.toml
build /tmp/hdr.toml
load

# Prints the ranges, and the sums of both exposures' frames at several settings.
survey() {
	set_ctrl hdr_sensor_mode=1
	for setting in exposure=1500,short_exposure=375 exposure=800,short_exposure=41,short_analogue_gain=700,digital_gain=1500 \
		exposure=9999,short_exposure=9999,analogue_gain=200,short_digital_gain=2000,horizontal_flip=1; do
		set_ctrl $setting
		v4l2-ctl -d $SUBDEV --list-ctrls | grep -E 'exposure|gain|vertical_blanking|hdr_'
		for node in 0 1; do
			v4l2-ctl -d $node --stream-mmap --stream-count=1 --stream-to=/tmp/frame 2>/dev/null
			md5sum </tmp/frame
		done
	done
}

survey >/tmp/own
unbind os05a10 0-0036
bind described 0-0036
survey >/tmp/described
equal "the different frames" "$(grep ' -$' /tmp/own | sort -u | wc -l)" 6
diff /tmp/own /tmp/described || fail "the description differs from the driver"

SHORT_EXPOSURE=0x982800 SHORT_GAIN=0x982801
set_ctrl horizontal_flip=0,digital_gain=1024,short_digital_gain=1024
frames measure -d /dev/video0 --count 0 >/tmp/long &
result=$(frames steps -d /dev/video1 --steps 1000 --max-gap-us 50000 \
	--a "exposure=1000,analogue_gain=128,$SHORT_EXPOSURE=400,$SHORT_GAIN=128" \
	--b "exposure=500,analogue_gain=256,$SHORT_EXPOSURE=200,$SHORT_GAIN=256")
kill $!
between "the short frames" "$(word frames "$result")" 700 900
equal "the lost and the wrong ones" "$(word lost "$result") $(word wrong "$result")" "0 0"
between "the long frames" "$(wc -l </tmp/long)" 700 950
equal "the levels of those after the first steps" "$(tail -n +12 /tmp/long | grep -o ' level=[0-9]*' | sort -u | wc -l)" 1
faultless chip
