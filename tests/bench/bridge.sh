#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Reading a new timing and audio rate, and the notes' list between two looks at the status.
# board: lt7911uxe

. /tests/scenarios/bench.sh

notes_list() {
	for list in 84 '85 86 87 88 89 8a 8b 8c 8d 8e 8f 92 93 94 a0 a1 95 96' '90 91 a2 84'; do
		i2ctransfer -f -y 0 w2@0x43 0xff 0xe0
		for register in $list; do
			i2ctransfer -f -y 0 w1@0x43 "0x$register" r1
		done
	done
}

idle_minute
# Without its interrupts, the driver first hears of the change in the query.
echo 100 >$SIM/chip/int/lose
order chip mode 720p60
order chip audio 96 6
sleep 1
figure dv-bits "$(clocks v4l2-ctl -d $SUBDEV --query-dv-timings)"
equal "the audio rate that came with it" "$(ctrl audio_sampling_rate)" 96000
figure dv-bits "$(clocks notes_list)" peer
faultless chip
