#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A capture through Unicam must outlast system sleeps, and end without a kernel warning: a frame that is cut short costs Unicam a buffer.
# board: os05a10
# receiver: unicam
# tier: 3 release

. /tests/scenarios/receiver.sh

use_source
set_size 1344 972
wire SBGGR10_1X10 1344x972 pBAA
echo 0 >/sys/module/suspend/parameters/pm_test_delay
start_stream --timeout-ms 600000
for round in $(seq 16); do
	usleep $((round * 1700))
	suspend_system
	before=$(wc -l </tmp/stream)
	usleep 400000
	frames=$(($(wc -l </tmp/stream) - before))
	between "the frames after sleep $round" $frames 5 15
done
stop_stream
