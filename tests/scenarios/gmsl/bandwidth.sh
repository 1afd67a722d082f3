#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Streams that the output or a link cannot carry are refused, with the figures.
# board: gmsl
# dts: &deser_out { link-frequencies = /bits/ 64 <725000000 750000000>; };
# dts: &deser_in3 { maxim,link-rate-gbps = <3>; }; &cam3 { sim,link-rate-gbps = <3>; };
# dts: &sensor3 { compatible = "sony,imx317"; }; &sensor3_out { link-frequencies = /bits/ 64 <360000000>; };
# dts: &imager3 { sim,model = "imx317"; sim,address = <0x36>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0 1
refused 'No space left' frames measure -d /dev/video2
contains "the kernel log" "$(dmesg)" 'port 4 carries 6000 Mbit/s, but its streams need 6048'
release 1
sees 2
unbroken 0
release 0

equal "link D's rate" "$(sim chip/state link3_gbps)" 3
refused 'No space left' frames measure -d /dev/video3
contains "the kernel log" "$(dmesg)" 'link D carries 2600 Mbit/s, but its streams need 2880'
faultless chip
