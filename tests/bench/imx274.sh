#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mainline's imx274 driver on the IMX317 model. Its exposure is in us, and its gain in 256ths.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };

. /tests/scenarios/bench.sh

side=peer
modprobe imx274
first_frame
idle_minute
v4l2-ctl -d $SUBDEV --set-subdev-selection target=compose,width=1920,height=1080 >/dev/null 2>&1
a=exposure=11916,0x980913=256 b=exposure=5958,0x980913=512
wrong_frames wrong-frames-no-vd
sensor_figures imx274 IMX274 $a $b
