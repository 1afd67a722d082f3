# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A model drops the frames that differ from what its driver programmed.
# board: gmsl
# receiver: unicam rp1-cfe rkcif
# dts: &deser_out { link-frequencies = /bits/ 64 <750000000>; };
# tier: 3 release

. /tests/scenarios/receiver.sh

# About 100 ms, in which the shell can retune a chip even on the debug kernel.
BLANKING=8000

# A frame that is cut short makes Unicam's driver lose a buffer.
between_frames() {
	local level
	# The driver leaves the VSYNC pad alone here.
	poke "$(bus_of 0)" 0x36 0x3002 0x80
	for level in 1 0; do
		until [ "$(sim imager0/state vd)" = $level ]; do
			usleep 2000
		done
	done
}

# poke BUS ADDRESS REGISTER BYTE...: changes a chip behind its driver's back.
poke() {
	local bus="$1" address="$2" register="$3"
	shift 3
	i2ctransfer -f -y "$bus" "w$(($# + 2))@$address" $((register >> 8)) $((register & 255)) "$@"
}

# retune REGISTER BYTE...: changes the deserializer while its pipes are off.
retune() {
	local pipes
	pipes=$(i2ctransfer -f -y 0 w2@0x29 0x00 0xf4 r1)
	between_frames
	poke 0 0x29 0x00f4 0
	poke 0 0x29 "$@"
	poke 0 0x29 0x00f4 "$pipes"
}

# becomes OUTCOME: that is what happens to all frames from now on.
becomes() {
	local before
	usleep 300000
	echo >$SIM/receiver/channel0
	before=$(wc -l </tmp/video0)
	usleep 500000
	equal "what becomes of the frames" "$(outcomes)" "$1"
	[ "$1" = delivered ] || equal "the frames captured" $(($(wc -l </tmp/video0) - before)) 0
}

# wrong OUTCOME REGISTER BYTE...: tries those bytes in the deserializer, and restores it.
wrong() {
	local outcome="$1" register="$2" right
	shift 2
	right=$(i2ctransfer -f -y 0 w2@0x29 $((register >> 8)) $((register & 255)) r$#)
	retune "$register" "$@"
	becomes "$outcome"
	# shellcheck disable=SC2086 # one word for each byte
	retune "$register" $right
	becomes delivered
}

use_sensor 0
set_ctrl vertical_blanking=$BLANKING
wire_os05a10
capture 0
becomes delivered

# Two lanes
wrong bad_lanes 0x094a 0x40
# 1400 Mb/s. Unicam is not told the rate.
if [ "$RECEIVER" = unicam ]; then
	wrong delivered 0x0418 0x2e
else
	wrong bad_rate 0x0418 0x2e
fi
# Pipe 0 maps frame start, frame end and pixels: to RAW12, and then to virtual channel 1.
wrong bad_type 0x090d 0x00 0x00 0x01 0x01 0x2b 0x2c
wrong bad_channel 0x090d 0x00 0x40 0x01 0x41 0x2b 0x6b
flowing 0
contains "the last frame" "$(tail -n 1 /tmp/video0)" "$CARD"

kill -STOP "$(cat /tmp/pid0)"
usleep 1300000
if [ "$RECEIVER" = rkcif ]; then
	# Its driver gives the hardware a spare buffer.
	becomes delivered
else
	becomes no_buffer
fi
kill -CONT "$(cat /tmp/pid0)"
flowing 0
release 0

# The sensor's second size
wire SBGGR10_1X10 2592x1944 pBAA
set_size 2592 1944
media-ctl -V "'$(source_entity)':0 [fmt:SBGGR10_1X10/2592x1944 field:none]"
set_ctrl vertical_blanking=$BLANKING
capture 0
between_frames
poke "$(bus_of 0)" 0x36 0x0100 0
poke "$(bus_of 0)" 0x36 0x3808 0x0a 0x80
poke "$(bus_of 0)" 0x36 0x0100 1
becomes bad_size
