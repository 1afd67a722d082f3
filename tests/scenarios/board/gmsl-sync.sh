# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A script sets up two ISX031, which then follow internal or external frame sync.
# board: gmsl-isx031
# load: no
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/two-isx031.sh
. /tests/fixtures/board/two-isx031.sh

# starts CHIP: prints when its frames started.
starts() {
	awk -v chip="$1" '$2 == chip && $3 == "frame" { print $1 }' /tmp/log
}

watch_frames() {
	usleep 100000
	echo >log
	usleep 400000
	cp log /tmp/log
}

# in_step NANOSECONDS: both sensors must have that period, and start together.
in_step() {
	watch_frames
	equal "the period" "$(period imager0)" "$1"
	equal "the other sensor's starts" "$(starts imager2 | xargs)" "$(starts imager0 | xargs)"
}

# running COUNT: how many of the sensors must make frames.
running() {
	watch_frames
	equal "sensors with frames" "$(awk '$3 == "frame" { print $2 }' /tmp/log | sort -u | wc -l)" "$1"
}

power_up cam0 cam2
play /tests/fixtures/board/two-isx031.txt
two_isx031_are_set_up

at 0x1a 8a00=17,80 8af0=01
in_step 40000000
at 0x29 04a5=35,b7,0c
shows chip sync_hz 30.000
in_step 33333320
equal "the generator's lock" "$(peek 0x29 04b6)" 0x40
at 0x29 04a5=20,a1,07
in_step 40000000

at 0x29 04b1=38
running 0
at 0x40 02d8=47
running 2
at 0x29 04af=8f
running 0

at 0x29 04a0=08 04af=9f 0306=83,a7
tell pulse period_us 50000
shows chip sync external
running 1
at 0x29 0374=27
in_step 50000000
tell pulse period_us 0
running 0

at 0x1a 8af0=00
watch_frames
near "the period without sync" "$(period imager2)" 33333333 1
at 0x1a 8a00=18
broke imager0 "0x8a00: mode changed outside standby"
shows chip violations 0
