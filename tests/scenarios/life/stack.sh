#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The deepest stack of any task, through probing and streaming every chip.
# Even with KASAN's larger frames, it must fit the 16 KiB that arm64 has without KASAN.
# board: rig
# tier: 2 debug

. /tests/scenarios/gmsl.sh

sees 0 1 2
unbind max96712 0-0029
rmmod ctl_sen
# The kernel reports on a task when it ends, and KASAN doubles arm64's stacks to 32 KiB.
dmesg | grep 'used greatest stack depth'
left=$(dmesg | sed -n 's/.*used greatest stack depth: \([0-9]*\) bytes left.*/\1/p' | tail -n 1)
between "the deepest stack" $((32768 - left)) 1000 16384
