#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Embedded data crosses a link beside RAW10, which is then padded. A camera that already doubles
# its RAW10 on that output keeps it from starting.
# board: gmsl
# dts: &imager0 { sim,embedded-rows = <2>; };
# dts: &sensor0 { compatible = "ctl-sen,scripted"; firmware-name = "setup", "start", "stop";
# dts:     ctl-sen,bus-code = <0x300a>; ctl-sen,size = <2688 1946>; ctl-sen,fps-x100 = <3000>;
# dts:     ctl-sen,embedded-rows = <2>; reset-assert-us = <5000>; reset-deassert-us = <15000>; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

# Camera 0's script is what the driver gives its twin.
echo >$SIM/log
sees 1
awk '$3 == "write" && $5 == "0x47" && $8 != "01" {
	for (i = 10; i <= NF; i++) printf "0x6c,0x%04x,0x%s,0x1608\n", ("0x" $8 $9) + i - 10, $i
}' $SIM/log >/lib/firmware/setup
echo 0x6c,0x0100,0x01,0x1608 >/lib/firmware/start
echo 0x6c,0x0100,0x00,0x1608 >/lib/firmware/stop
bind scripted "$(bus_of 0)-0036"

route '1/0->4/0[1],0/0->4/1[1],0/1->4/2[1]'
capture 0 1
embeds 2 2688
equal "the doubling of 10 bits, which the padding rules out" "$(bits cam0 0313 0x04) $(bits cam1 0313 0x04)" "0x00 0x00"
flowing 0 1
unbroken 0 1
release 0 1
faultless chip cam0 cam1 imager0

unbind scripted "$(bus_of 0)-0036"
media-ctl -V "'max96712 0-0029':0/0 [fmt:SGRBG12_1X12/2688x1946 field:none]"
capture 0
equal "the doubling of 10 bits without camera 0" "$(bits cam1 0313 0x04)" 0x04
bind scripted "$(bus_of 0)-0036"
refused 'Device or resource busy' frames measure -d /dev/video1
contains "the kernel log" "$(dmesg)" "link A: link B doubles its pixels"
flowing 0
unbroken 0
