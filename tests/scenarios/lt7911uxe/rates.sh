#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The link frequency and the pixel rate follow the signal, and RGB goes by either of its names.
# board: lt7911uxe
# tier: 3 release

. /tests/scenarios/bridge.sh

# rates BITS: the controls must give the rate of the chip's own lanes.
rates() {
	hz=$(($(column 'link_freq(kHz)' dbg 0 0x1) * 1000))
	contains "the link frequency" "$(v4l2-ctl -d $SUBDEV -L)" "0: $hz "
	equal "the pixel rate" "$(ctrl pixel_rate)" $((hz * 2 * 4 / $1))
	shows_card
}

set_code() {
	v4l2-ctl -d $SUBDEV --set-subdev-fmt "pad=0,code=$1"
}

rates 24
fast=$(ctrl pixel_rate)
equal "the codes" "$(v4l2-ctl -d $SUBDEV --list-subdev-mbus-codes | grep -o '[A-Z]*888' | xargs)" "RGB888 BGR888"
set_code 0x1013
start_stream
refused busy set_code 0x100a
stop_stream
contains "the format" "$(pad_format)" BGR888_1X24

change mode 720p60
adopt
rates 24
between "the pixel rate at 720p" "$(ctrl pixel_rate)" 74250000 $((fast - 1))
contains "the format after new timings" "$(pad_format)" BGR888_1X24
