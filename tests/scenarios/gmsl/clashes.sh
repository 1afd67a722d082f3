#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An alias that clashes is passed over, and a pool with too few others is refused by name.
# board: gmsl
# dts: &i2c0 { other@46 { compatible = "sim,nothing"; reg = <0x46>; }; };
# dts: &deser { i2c-alias-pool = <0x29 0x44 0x45 0x46 0x36 0x44 0x48 0x49 0x4a 0x4b 0x4c 0x4d>; };
# dts: #define CELLS #address-cells = <1>; #size-cells = <0>;
# dts: #define DESER(a, list) deserializer@a { compatible = "maxim,max96712"; reg = <0x##a>; i2c-alias-pool = <list>; \
# dts:   ports { CELLS port@0 { reg = <0>; in##a: endpoint { remote-endpoint = <&s##a##_out>; }; }; \
# dts:     port@4 { reg = <4>; endpoint { bus-type = <4>; data-lanes = <1 2>; }; }; }; \
# dts:   i2c-atr { CELLS i2c@0 { reg = <0>; CELLS \
# dts:     s##a: serializer@40 { compatible = "maxim,max9295a"; SERIALIZER(s##a, c##a, in##a) }; \
# dts:     OS05A10_CLIENT(c##a, s##a) }; }; };
# dts: &i2c0 { DESER(10, 0x60 0x45) DESER(11, 0x60 0x46) DESER(12, 0x60 0x40) DESER(13, 0x60 0x78) DESER(14, 0x60) };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

equal "the serializers' addresses" "$(each address cam0 cam1 cam2 cam3)" "0x44 0x48 0x4a 0x4c"
sees 0 1 2 3
log=$(dmesg)
contains "another's alias" "$log" '0-0010: .*i2c-alias-pool .* 0x45 is an alias of another deserializer'
contains "a host's device" "$log" "0-0011: .*i2c-alias-pool .* 0x46 is a device on the host's bus"
contains "another's serializer" "$log" '0-0012: .*i2c-alias-pool .* 0x40 is a device behind another deserializer'
contains "no address" "$log" '0-0013: .*i2c-alias-pool .* 0x78 is no 7-bit address'
contains "too few" "$log" '0-0014: .*i2c-alias-pool needs an address for each device$'
faultless chip cam0 cam1 cam2 cam3
