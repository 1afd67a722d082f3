#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor works before its lens has a driver, and gets that lens once it has. Mainline's dw9714
# drives the board's RAM as the lens.
# dts: &i2c0 { lens: lens@50 { compatible = "dongwoon,dw9714"; reg = <0x50>; }; };
# dts: &sensor { lens-focus = <&lens>; };
# tier: 3 debug

. /tests/scenarios/camera.sh

has_lens() {
	contains "the lens $1" "$(v4l2-ctl -d "$(media-ctl -e 'dw9714 0-0050')" -l)" focus_absolute
}

shows_card
insmod /modules/dw9714.ko
has_lens "that came late"
shows_card
none_of warning senctl doctor

unbind os05a10 0-0036
bind os05a10 0-0036
has_lens "that came first"

unbind dw9714 0-0050
shows_card
