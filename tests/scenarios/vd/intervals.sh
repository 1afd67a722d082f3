#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mask 0x8 prints ten measured intervals, and follows the frame rate.
# tier: 3 release

. /tests/scenarios/camera.sh

# intervals MICROSECONDS
intervals() {
	cmd dbg 0 0x8 >/tmp/dump
	contains "the dump" "$(cat /tmp/dump)" '^=====sensor wait inte=====$'
	sed -n 's/^inte(VD    ) Time \([0-9]*\) us$/\1/p' /tmp/dump >/tmp/intervals
	equal "the number of intervals" "$(wc -l </tmp/intervals)" 10
	while read -r us; do
		near "an interval" "$us" "$1" 50
	done </tmp/intervals
}

refused 'not sending frames' cmd dbg 0 0x8
start_stream
intervals 33280
equal "the intervals in the kernel log" "$(dmesg | grep -c 'inte(VD    ) Time')" 10
cmd chgfps 0 1500
wait_frames 4
intervals 66560
set_ctrl vertical_blanking=1054
wait_frames 4
intervals 40000

# A VD that is lost shows, as it would not in a figure worked out from the settings.
(usleep 200000 && echo 1 >$SIM/chip/vd/lose) &
contains "the intervals" "$(cmd dbg 0 0x8)" 'Time (7999|8000)[0-9] us'
