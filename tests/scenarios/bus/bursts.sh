#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Adjacent registers go as one message, and a board without bursts gets the same writes.
# dts: &sensor { /delete-property/ interrupts; };
# dts: &i2c0 { camera@37 { compatible = "ovti,os05a10"; reg = <0x37>; clocks = <&mclk>;
# dts:     i2c-no-burst; port { endpoint { data-lanes = <1 2 3 4>;
# dts:     link-frequencies = /bits/ 64 <720000000>; }; }; }; };
# dts: / { other { compatible = "sim,chip"; sim,model = "os05a10"; sim,bus = <&i2c0>;
# dts:     sim,address = <0x37>; sim,clock = <&mclk>; }; };
# tier: 3 release

. /tests/scenarios/camera.sh

# load_mode ID FILE: lists each register write of the mode change.
load_mode() {
	cmd power "$1" on
	echo >$SIM/log
	cmd chgmode "$1" 1
	# A message of two bytes only addresses a read.
	bus_writes | awk 'NF > 2' >"$2.messages"
	while read -r high low bytes; do
		address=$((0x$high$low))
		for byte in $bytes; do
			echo "$address $byte"
			address=$((address + 1))
		done
	done <"$2.messages" >"$2"
}

load_mode 0 /tmp/bursts
load_mode 1 /tmp/single
cmp /tmp/bursts /tmp/single || fail "the two boards got different writes"
between "the registers written" "$(wc -l </tmp/single)" 200 230
equal "the messages without bursts" "$(wc -l </tmp/single.messages)" "$(wc -l </tmp/single)"
between "the messages with bursts" "$(wc -l </tmp/bursts.messages)" 90 110
contains "the messages" "$(cat /tmp/bursts.messages)" '^40 50 00 01 00 80 00 80 00 80 00 80$'

echo >$SIM/log
contains "the ID without bursts" "$(cmd r_reg 1 0x300a 3)" '= 0x530541'
equal "its reads" "$(grep -c ' read ' $SIM/log)" 3
