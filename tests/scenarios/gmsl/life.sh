#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each device can be unbound under a stream, the system can sleep, and a camera can come back.
# board: gmsl
# tier: 2 debian-6.1
# tier: 2 debug

. /tests/scenarios/gmsl.sh

capture 1
suspend_system
flowing 1
contains "the frame after a sleep" "$(tail -n 1 /tmp/video1)" "$CARD"

echo 1 >$SIM/cam1/power_loss
usleep 300000
echo 0 >$SIM/cam1/power_loss
flowing 1

bus=$(bus_of 1)
unbind os05a10 "$bus-0036"
equal "the stage that fails" "$(link_status 1 fails_at)" sensor
bind os05a10 "$bus-0036"
flowing 1

unbind max96712-ser "$bus-0040"
[ ! -e "/sys/bus/i2c/devices/$bus-0036/driver" ] || fail "the sensor has outlived its clock"
bind max96712-ser "$bus-0040"
bind os05a10 "$bus-0036"
flowing 1

unbind max96712 0-0029
wait
equal "the supplies that are on" "$(cat /sys/class/regulator/*/state | grep -c '^enabled')" 0
bind max96712 0-0029
sees 0 1
