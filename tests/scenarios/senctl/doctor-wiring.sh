#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A board that is built or described wrongly gets a diagnosis for each of its cameras.
# dts: &chip { sim,wired-lanes = <2>; };
# dts: #define CAMERA(n, more) camera@n { compatible = "ovti,os05a10"; reg = <0x##n>; more \
# dts:     port { endpoint { data-lanes = <1 2 3 4>; link-frequencies = /bits/ 64 <720000000>; }; }; }
# dts: / { fast: clock-fast { compatible = "sim,clock"; #clock-cells = <0>; clock-frequency = <37125000>; };
# dts:     lost: clock-lost { compatible = "nobody,drives"; #clock-cells = <0>; };
# dts:     chip10 { compatible = "sim,chip"; sim,model = "os05a10"; sim,bus = <&i2c0>; sim,address = <0x10>;
# dts:         sim,clock = <&mclk>; sim,chip-id = <0x123456>; };
# dts:     chip14 { compatible = "sim,chip"; sim,model = "os05a10"; sim,bus = <&i2c0>; sim,address = <0x14>;
# dts:         sim,clock = <&mclk>; }; };
# dts: &i2c0 { CAMERA(10, clocks = <&mclk>;); CAMERA(11, clocks = <&fast>;); CAMERA(12, clocks = <&lost>;);
# dts:     CAMERA(13, status = "disabled";); CAMERA(14, clocks = <&mclk>;);
# dts:     camera@15 { compatible = "ovti,os05a10"; reg = <0x15>; clocks = <&mclk>; }; };
# tier: 3 release

. /tests/scenarios/doctor.sh

diagnosed 'csi-2: it starts frames, but none arrives' 0-0036
diagnosed 'id: .*the chip is no os05a10' 0-0010
diagnosed 'clock: .*37125000 Hz' 0-0011
diagnosed 'device-tree: its probe is deferred' 0-0012
diagnosed 'device-tree: .*disabled' /i2c0/camera@13
diagnosed 'receiver: it is in no media device' 0-0014
diagnosed 'device-tree: .*needs a port' 0-0015
equal "the cameras of a whole report" "$(senctl doctor | grep -c 'try: ')" 6
