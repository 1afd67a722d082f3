#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# What real chips need and the models do without: analogue settings, filters and waits.
# board: gmsl
# dts: &deser { maxim,vdd-1v2; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

cp $SIM/log /tmp/log

# registers CHIP ADDRESS...
registers() {
	local chip="$1"
	shift
	for address; do
		sim "$chip/registers" "$address"
	done | xargs
}

# quiet_after ADDRESS BYTES: prints the shortest time in us from such a write to the next message.
quiet_after() {
	awk -v wanted="$1 $2" '$3 == "write" || $3 == "read" {
			if (end && (!least || $1 - end < least)) least = $1 - end
			end = $3 == "write" && NF == 10 && index($5 " " $8 " " $9 " " $10, wanted) == 1 ? $7 : 0
		}
		END { print int(least / 1000) }' /tmp/log
}

equal "the core regulator" "$(registers chip 0017 0019)" "04 10"
between "the wait for it" "$(quiet_after 0x29 '00 19')" 10000 11000
equal "the clock unit's voltage" "$(registers chip 06c2)" 10
between "the wait for that" "$(quiet_after 0x29 '06 c2')" 10000 11000
equal "the receivers' gains" "$(registers chip 14d1 15d1 16d1 17d1)" "03 03 03 03"
between "the wait after a new address" "$(quiet_after 0x40 '00 00')" 2000 3000

sees 0 2
for camera in cam0 cam2; do
	equal "$camera's filters" "$(registers $camera 030d 030e 0318 0319)" "01 00 6b 00"
done
