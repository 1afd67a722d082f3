#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Embedded data crosses a link beside RAW10, which is then padded. A camera that already doubles
# its RAW10 on that output keeps it from starting.
# board: gmsl
# kernel: debug
# dts: &imager0 { sim,embedded-rows = <2>; };
# dts: &sensor0 { compatible = "ctl-sen,scripted"; firmware-name = "setup", "start", "stop";
# dts:     ctl-sen,bus-code = <0x3007>; ctl-sen,size = <2688 1944>; ctl-sen,fps-x100 = <3000>;
# dts:     ctl-sen,embedded-rows = <2>; reset-assert-us = <5000>; reset-deassert-us = <15000>; };

. /tests/scenarios/gmsl.sh

# embedded_beside CODE: routes camera 1, and then both streams of camera 0 with that picture.
embedded_beside() {
	route '1/0->4/0[1],0/0->4/1[1],0/1->4/2[1]'
	media-ctl -V "'max96712 0-0029':0/0 [fmt:$1/2688x1944 field:none]"
}

# Camera 0's script is what the driver gives its twin.
capture 1
awk '$1 !~ /^(010[03]|3208|300[abc])$/ { print "0x6c,0x" $1 ",0x" $2 ",0x1608" }' \
	$SIM/imager1/registers >/lib/firmware/setup
release 1
echo 0x6c,0x0100,0x01,0x1608 >/lib/firmware/start
echo 0x6c,0x0100,0x00,0x1608 >/lib/firmware/stop
bind scripted "$(bus_of 0)-0036"

embedded_beside SBGGR10_1X10
capture 0 1
embeds 2 2688
equal "the doubling of 10 bits, which the padding rules out" "$(bits cam0 0313 0x04) $(bits cam1 0313 0x04)" "0x00 0x00"
flowing 0 1
unbroken 0 1
release 0 1
faultless chip cam0 cam1 imager0

embedded_beside SBGGR12_1X12
capture 0
equal "the doubling of 10 bits beside another width" "$(bits cam1 0313 0x04)" 0x04
media-ctl -V "'max96712 0-0029':0/0 [fmt:SBGGR10_1X10/2688x1944 field:none]"
refused 'Device or resource busy' frames measure -d /dev/video1
contains "the kernel log" "$(dmesg)" "link A: link B doubles its pixels"
flowing 0
unbroken 0
