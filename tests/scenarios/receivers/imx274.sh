#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mainline's imx274 streams through mainline's Unicam, with no code of ctl_sen between them.
# board: imx317
# receiver: unicam
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# tier: 3 release

. /tests/scenarios/receiver.sh

modprobe imx274
use_source
set_ctrl exposure=10000,gain=256
wire SRGGB10_1X10 3840x2160 pRAA
frame=$(frames measure --skip 3)
contains "the frame" "$frame" "seq=3 .*size=3840x2160 .*$CARD level=201"
near "the period" "$(word period_us "$frame")" 16667 10
all_taken
faultless chip
