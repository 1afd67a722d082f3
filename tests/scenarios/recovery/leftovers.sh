#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On a board that can reset nothing, every chip comes up from random registers.
# board: os05a10 imx317 lt7911uxe gmsl
# dts: #include "bare.dtsi"
# load: no
# tier: 3 debug

. /tests/scenarios/recovery.sh

# Link A's serializer has link B's alias and the other way round. D's hides its own sensor.
scramble() {
	chips=chip
	order chip scramble "$1"
	[ "$BOARD" = gmsl ] || return 0
	chips="chip cam0 cam1 cam2 cam3"
	order cam0 scramble "$1" 0x46
	order cam1 scramble $(($1 + 10)) 0x44
	order cam2 scramble $(($1 + 20)) 0x62
	order cam3 scramble $(($1 + 30)) 0x36
	order imager0 scramble "$1"
}

for seed in 1 2 3; do
	usleep 100000
	scramble $seed
	usleep 100000
	for chip in $chips; do
		echo >"$SIM/$chip/state"
	done
	load
	[ $DEVICE = 0-0029 ] || equal "the output after probe" "$(chip streaming)" 0
	usleep 500000
	if [ "$BOARD" = gmsl ]; then sees 0 1 2 3; else shows_card; fi
	# shellcheck disable=SC2086
	faultless $chips
	[ $DEVICE != 0-0029 ] || unbind max96712 0-0029
	rmmod ctl_sen
done
