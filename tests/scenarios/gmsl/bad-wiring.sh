#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each mistake in the device tree fails probe with its own message.
# board: max96712
# dts: #define OUT(props...) ports { #address-cells = <1>; #size-cells = <0>; port@4 { reg = <4>; endpoint { bus-type = <4>; props }; }; };
# dts: #define DESER(a, props...) deserializer@a { compatible = "maxim,max96712"; reg = <0x##a>; props };
# dts: #define FOUR maxim,four-outputs;
# dts: #define SYNC maxim,fsync = "external";
# dts: &i2c0 { DESER(10, ) DESER(11, OUT(data-lanes = <1 5>;)) };
# dts: &i2c0 { DESER(12, OUT(data-lanes = <1>; link-frequencies = /bits/ 64 <1300000000 510000000>;)) };
# dts: &i2c0 { DESER(13, FOUR OUT(data-lanes = <1 2 3>;)) DESER(14, SYNC OUT(data-lanes = <1>;)) };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

log=$(dmesg)
contains "no output" "$log" '0-0010: .*needs an output'
contains "a fifth lane" "$log" '0-0011: .*port 4 has the data lanes 1 to 4'
contains "a wrong rate" "$log" '0-0012: .*steps of 50 MHz, up to 1250 MHz'
contains "three lanes in 4x2" "$log" '0-0013: .*port 4 has the data lanes 1 to 2'
contains "external sync without a pin" "$log" '0-0014: .*external with a pin'
