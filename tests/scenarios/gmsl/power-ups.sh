#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Lock times of 20 to 200 ms never lose a camera.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

order chip links lock_ms 20 200 7
for round in $(seq 100); do
	unbind max96712 0-0029
	bind max96712 0-0029
	set -- /sys/bus/i2c/drivers/os05a10/*-0036
	[ $# -eq 4 ] || fail "power-up $round found $*"
done
none_of 'yet|is lost' dmesg
sees 0 1 2 3
faultless chip cam0 cam1 cam2 cam3
