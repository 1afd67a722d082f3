#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor with another driver that resets behind a link is started again, and one that the user
# has put to sleep is not.
# board: gmsl
# dts: &imager1 { sim,model = "imx317"; sim,address = <0x36>; };
# dts: &sensor1 { compatible = "sony,imx274"; clock-names = "inck"; reset-gpios = <&ser1 0 GPIO_ACTIVE_HIGH>; };
# tier: 3 release

. /tests/scenarios/recovery.sh

modprobe imx274
v4l2-ctl -d "$(media-ctl -e "IMX274 $(bus_of 1)-0036")" \
	--set-subdev-selection target=compose,width=1920,height=1080 >/dev/null 2>&1
media-ctl -V "'max96712 0-0029':1 [fmt:SRGGB10_1X10/1920x1080 field:none]"
capture 0 1
sleep 3
order imager1 reset
sleep 5
flowing 1
contains "its frame" "$(tail -n 1 /tmp/video1)" "$CARD"
unbroken 0

cmd sleep 1
sleep 6
equal "the sensor that was put to sleep" "$(sim imager0/state streaming)" 0
