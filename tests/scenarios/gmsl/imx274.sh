#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mainline's imx274 driver, unmodified, streams through the deserializer beside ours.
# board: gmsl
# dts: &imager1 { sim,model = "imx317"; sim,address = <0x36>; };
# dts: &sensor1 { compatible = "sony,imx274"; clock-names = "inck"; reset-gpios = <&ser1 0 GPIO_ACTIVE_HIGH>; };

. /tests/gmsl.sh

sees 0
modprobe imx274
# That driver has no controls for the receiver's link, and starts at 60 frames a second.
v4l2-ctl -d "$(media-ctl -e "IMX274 $(bus_of 1)-0036")" --set-subdev-fps pad=0,fps=30 >/dev/null
contains "its frame" "$(frames measure -d /dev/video1 --skip 2)" "size=3840x2160 .*$CARD"
faultless chip cam1
