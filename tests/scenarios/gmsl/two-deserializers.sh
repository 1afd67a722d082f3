#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Two deserializers on one bus find serializers at 0x40 at the same moment, and each gets its own.
# board: gmsl-eight
# tier: 3 release

. /tests/scenarios/gmsl.sh

# all_eight WHEN
all_eight() {
	sleep 2
	equal "the sensors $1" "$(find /sys/bus/i2c/drivers/os05a10/ -name '*-0036' | wc -l)" 8
	set -- cam0 cam1 cam2 cam3 camb0 camb1 camb2 camb3
	equal "their serializers" "$(each address "$@")" "0x44 0x46 0x48 0x4a 0x60 0x62 0x64 0x66"
	equal "the rules broken" "$(each violations chip chipb "$@")" "0 0 0 0 0 0 0 0 0 0"
}

all_eight "after boot"

for link in 0 1 2 3; do
	for lost in 1 0; do
		echo $lost >$SIM/cam$link/power_loss
		echo $lost >$SIM/camb$link/power_loss
		usleep 500000
	done
	all_eight "once link $link of both has power again"
done

for round in $(seq 16); do
	unbind max96712 0-0029
	unbind max96712 0-002d
	order chip links lock_ms 44 48 "$round"
	order chipb links lock_ms 44 48 $((round + 100))
	bind max96712 0-0029 &
	bind max96712 0-002d
	wait $!
	all_eight "after probe $round, side by side"
done
