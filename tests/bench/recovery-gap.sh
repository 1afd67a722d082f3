#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The longest gap in an OS05A10's frames, over 20 resets at all moments of a frame.

. /tests/scenarios/bench.sh
. /tests/scenarios/recovery.sh

set_size 1344 972
capture 0
for round in $(seq 20); do
	usleep $((500000 + round * 21700))
	order chip reset
done
sleep 1
equal "the losses" "$(status losses)" 20
figure recovery-gap "$(longest_gap)"
