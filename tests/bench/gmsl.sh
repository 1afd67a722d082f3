#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Four OS05A10 behind the deserializer, from power-on and from stream-on.
# board: gmsl

. /tests/scenarios/bench.sh

idle_minute
figure gmsl-scale "$(word took_us "$(frames start --before 'sleep 2' /dev/video0)") / 1000" peer
figure gmsl-scale "$(word took_us "$(frames start --before 'sleep 4' /dev/video[0-3])") / 1000"

driver=/sys/bus/i2c/drivers/max96712
started=$(frames start /dev/video[0-3] --before \
	"echo 0-0029 >$driver/unbind; sleep 1; echo >$SIM/log; echo 0-0029 >$driver/bind")
figure gmsl-start "$(word time_us "$started") / 1e3 - $(awk 'NR == 1 { print $1 }' $SIM/log) / 1e6"
faultless chip cam0 cam1 cam2 cam3 imager0 imager1 imager2 imager3
