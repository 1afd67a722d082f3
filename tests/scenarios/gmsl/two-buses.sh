#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Linux 7.3's address translators share a variable, so cameras behind two of them take turns.
# board: gmsl-pair
# tier: 3 release

. /tests/scenarios/gmsl.sh

# Prints how many messages to the two cameras there were, and how many began during another.
overlaps() {
	awk '($3 == "read" || $3 == "write") && ($5 == "0x45" || $5 == "0x61") {
		count++
		if ($1 < end) bad++
		if ($7 > end) end = $7
	} END { print count, bad + 0 }' $SIM/log
}

echo >$SIM/log
frames measure -d /dev/video0 >/tmp/first &
frames measure -d /dev/video1 >/tmp/second
wait
contains "the first camera's frame" "$(cat /tmp/first)" "$CARD"
contains "the second camera's frame" "$(cat /tmp/second)" "$CARD"
between "the messages" "$(overlaps | cut -d' ' -f1)" 100 1000
equal "those that overlapped" "$(overlaps | cut -d' ' -f2)" 0
