#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mainline's imx274 driver, unmodified, streams through the deserializer beside ours.
# board: gmsl
# dts: &imager1 { sim,model = "imx317"; sim,address = <0x36>; };
# dts: &sensor1 { compatible = "sony,imx274"; clock-names = "inck"; reset-gpios = <&ser1 0 GPIO_ACTIVE_HIGH>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

sees 0
modprobe imx274
# That driver's 4K rows come faster than a link carries them.
v4l2-ctl -d "$(media-ctl -e "IMX274 $(bus_of 1)-0036")" \
	--set-subdev-selection target=compose,width=1920,height=1080 >/dev/null 2>&1
media-ctl -V "'max96712 0-0029':1 [fmt:SRGGB10_1X10/1920x1080 field:none]"
capture 0
contains "its frame" "$(frames measure -d /dev/video1 --skip 2)" "size=1920x1080 .*$CARD"
unbroken 0
faultless chip cam1
