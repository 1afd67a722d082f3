#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An adjustable clock keeps its rate if another device lists it, or if it cannot reach the right one.
# load: no
# dts: &mclk { clock-frequency = <19200000>; sim,rates = <24000000 19200000>; };
# dts: / { codec { compatible = "sim,stranger"; clocks = <&other>, <&mclk>; };
# dts:   other: other { compatible = "sim,clock"; #clock-cells = <0>;
# dts:     clock-frequency = <27000000>; sim,rates = <25000000 27000000>; }; };
# dts: &i2c0 { camera@1a { compatible = "sony,imx317"; reg = <0x1a>; clocks = <&other>; }; };
# tier: 3 debug

. /tests/scenarios/camera.sh

load
probe_fails 0-0036 "input clock is 19200000 Hz, .* another device uses it"
probe_fails 0-001a "input clock is 27000000 Hz, .* it cannot be set to that"
equal "the rates" "$(cat /sys/kernel/debug/clk/mclk/clk_rate /sys/kernel/debug/clk/other/clk_rate | xargs)" \
	"19200000 27000000"
