#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Each format gives an upright picture in the right colours, and each flip turns it.
# tier: 1 release

. /tests/scenarios/camera.sh

check_flips() {
	local hflip vflip wanted line
	while read -r hflip vflip wanted; do
		set_ctrl "horizontal_flip=$hflip,vertical_flip=$vflip"
		line=$(frames measure)
		equal "the corners with flips $hflip$vflip" "$(corners "$line")" "$wanted"
		equal "the format" "$(word size "$line") $(word fourcc "$line")" "$1"
	done <<-END
		1 0 green red grey blue
		0 1 blue grey red green
		1 1 grey blue green red
		0 0 red green blue grey
	END
}

check_flips "2688x1946 BA10"
set_size 2592 1944
check_flips "2592x1944 BG10"

start_stream
set_ctrl horizontal_flip=1
equal "the corners after mirroring a running stream" "$(corners "$(settled)")" "green red grey blue"
set_ctrl horizontal_flip=0,test_pattern=1
contains "the test pattern" "$(settled)" 'whole=1 .* bars=upright'
set_ctrl test_pattern=0
equal "the corners after the pattern" "$(corners "$(settled)")" "red green blue grey"
stop_stream
faultless chip
