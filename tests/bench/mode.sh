#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Loading mode 1 of the OS05A10, and the same registers in a transfer each.
# board: os05a10

. /tests/scenarios/bench.sh

one_by_one() {
	while read -r high low bytes; do
		register=$((0x$high$low))
		for byte in $bytes; do
			i2ctransfer -f -y 0 w3@0x36 $((register >> 8)) $((register & 255)) "0x$byte"
			register=$((register + 1))
		done
	done </tmp/writes
}

cmd power 0 on
echo >$SIM/log
figure mode-bits "$(clocks cmd chgmode 0 1)"
bus_writes >/tmp/writes
cmd sleep 0
figure mode-bits "$(clocks one_by_one)" peer
equal "the output after the replay" "$(chip streaming)" 1
