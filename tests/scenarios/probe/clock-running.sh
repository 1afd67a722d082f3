#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An adjustable clock keeps its rate while a clock that is made from it runs.
# load: no
# dts: &mclk { clock-frequency = <27000000>; sim,rates = <24000000 27000000>; };
# dts: / { half: half { compatible = "fixed-factor-clock"; #clock-cells = <0>; clocks = <&mclk>;
# dts:   clock-div = <2>; clock-mult = <1>; }; };
# dts: &i2c0 { clocks = <&half>; };
# tier: 3 debug

. /tests/scenarios/camera.sh

echo on >/sys/devices/platform/i2c0/power/control
load
contains "the kernel log" "$(dmesg)" "settings for a clock of 27000000 Hz are inferred"
shows_card
equal "the clock" "$(chip clock)" 27000000
