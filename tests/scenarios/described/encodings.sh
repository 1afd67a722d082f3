#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the known sensors' encodings send, against the figures of their sources.
# board: registers
# load: no
# dts: &chip { sim,presets = <0x300a 0x56 0x300b 0x47 0x3107 0xcb 0x3108 0x3a 0x03f0 0x46 0x03f1 0x53
# dts: 0x3000 0x1a 0x3001 0x56 0x301a 0x20 0x301b 0x58 0x3821 0x01 0x3820 0x41 0x3221 0x81>; };
# tier: 3 debug

. /tests/scenarios/described.sh

load

# use SENSOR TABLE [SED]: runs a draft of one row in C, and clears the log.
use() {
	[ ! -e /sys/bus/i2c/devices/0-001a/driver ] || unbind described 0-001a
	order chip reset
	echo "struct reg regs_640x480[] = { $2 };" >/tmp/table.c
	senctl sensor new /tmp/table.c --like "$1" 2>/dev/null |
		sed -e '/^clock = /d' -e '/^setup/i clock = 24_000_000' -e "${3:-}" >/tmp/draft.toml
	fill /tmp/draft.toml 'format="GBRG10"' lanes=4 link_frequency=594_000_000 fps=30 frame_length=1000
	build /tmp/draft.toml
	bind described 0-001a
	cmd power 0 on
	cmd chgmode 0 1
	echo >$SIM/log
}

# sends CONTROLS MESSAGE...
sends() {
	controls=$1
	shift
	echo >$SIM/log
	set_ctrl "$controls"
	equal "the writes for $controls" "$(bus_writes | tr '\n' ,)" "$(printf '%s,' "$@")"
}

code() {
	v4l2-ctl -d $SUBDEV --get-subdev-fmt 0 | sed -n 's/.*(MEDIA_BUS_FMT_\(.*\)_1X.*/\1/p'
}

# A shift, a linear gain, an inverted mirror among other bits, and orders that move.
use ov5647 '{0x3034, 0x1a}'
set_ctrl exposure=0x123,analogue_gain=0x2f0,vertical_blanking=0x2000
equal "exposure, gain and frame length" "$(registers 3500 3501 3502 350a 350b 380e 380f)" "00 12 30 02 f0 21 e0"
for row in '0 0 SGBRG10 03 41' '1 0 SBGGR10 01 41' '1 1 SGRBG10 01 43' '0 1 SRGGB10 03 43'; do
	# shellcheck disable=SC2086
	set -- $row
	set_ctrl "horizontal_flip=$1,vertical_flip=$2"
	equal "the order and the registers under flips $1 $2" "$(code) $(registers 3821 3820)" "$3 $4 $5"
done
contains "a flip's flags" "$(ctrl vertical_flip flags)" modify-layout
v4l2-ctl --stream-mmap >/dev/null 2>&1 &
sleep 1
refused busy set_ctrl vertical_flip=0
refused 'Bayer order' cmd set 0 flip 0
kill $!
wait
set_ctrl vertical_flip=0
cmd power 0 off
compliant $SUBDEV

# A table of doublings with a digital remainder, and masks of two bits.
use sc2336 '{0x301f, 0x01}'
cmd set 0 gain 11000
equal "a gain of 11" "$(registers 3e09 3e06 3e07) $(status gain)" "0b 00 b0 11000"
sends horizontal_flip=1 '32 21' '32 21 87'
sends exposure=990 '38 12 00' '32 0e 03 e8' '3e 00 00 3d e0' '3e 09 0b' '3e 06 00 b0' '38 12 30'

# Seven registers to a step, and flips between two writes.
use gc4653 '{0x0317, 0x08}'
cmd set 0 gain 3000
equal "a gain of 3" "$(registers 02b3 02b4 02b8 02b9 0515 0519 02d9 020e 020f)" "03 00 02 33 20 16 54 01 14"
sends vertical_flip=1 '03 1d 2d' '01 01' '01 01 02' '03 1d 29'
equal "the start" "$(registers 0100)" 09

# Values of 16 bits, a byte's alias, an offset, and a start by one bit. Without bursts, a value stays whole.
use ar0234 '{0x302a, 0x0005}, {0x302c, 0x0001}' '/^widths/a bursts = false'
equal "the start" "$(registers 301a 301b)" "20 5c"
set_ctrl exposure=0x234
# The step below is 2.286, and a digital gain of 129/128 makes up the rest.
sends analogue_gain=2300 '30 22 01' '30 0a 03 e3' '30 12 02 34' '30 60 00 14' '30 ba 76 22' '30 5e 00 81' '30 22 00'
equal "the control for a gain of 2.3" "$(ctrl analogue_gain)" 2300
sends horizontal_flip=1 '30 1d' '30 1d 01'
cmd chgmode 0 1
cmd power 0 off
equal "the stop" "$(registers 301a 301b)" "20 58"
cmd power 0 on
echo >$SIM/log
cmd chgmode 0 1
contains "the set-up" "$(bus_writes | tr '\n' ,)" '^30 2a 00 05,30 2c 00 01,'

# Decibels, and a shutter that follows the frame length.
use imx290 '{0x3005, 0x00}'
cmd set 0 gain 10000
equal "a gain of 10, which is 20.1 dB" "$(registers 3014) $(status gain)" "43 10116"
set_ctrl exposure=100
sends vertical_blanking=1520 '30 01 01' '30 18 d0 07 00' '30 20 6b 07 00' '30 14 43' '30 01 00'

# Every depth, with and without colour.
for format in RGGB8:SRGGB8 Y8:Y8 Y10:Y10 BGGR12:SBGGR12 Y12:Y12 GRBG14:SGRBG14 Y14:Y14; do
	sed -i "s/^format = .*/format = \"${format%:*}\"/" /tmp/draft.toml
	build /tmp/draft.toml
	rebind 0-001a
	equal "the code of ${format%:*}" "$(code)" "${format#*:}"
done

# A poll that never ends fails the start.
sed -i '/^setup/s/]$/, { register = 0x3f00, mask = 4, value = 4, poll_ms = 20 }]/' /tmp/draft.toml
build /tmp/draft.toml
rebind 0-001a
cmd power 0 on
refused 'ETIMEDOUT' cmd chgmode 0 1
contains "the log" "$(dmesg)" 'a poll has timed out: register 0x3f00 holds 0x0'
cmd w_reg 0 0x3f00 1 0x0c 0
cmd chgmode 0 1
