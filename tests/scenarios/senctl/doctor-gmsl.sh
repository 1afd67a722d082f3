#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each fault on a link is blamed on its stage, and on that camera alone.
# board: gmsl
# load: no
# tier: 3 release

. /tests/scenarios/doctor.sh

echo 1 >$SIM/cam3/unplug
load
diagnosed 'lock' /i2c0/deserializer@29/i2c-atr/i2c@3/camera@36
echo 0 >$SIM/cam3/unplug
sleep 1
report=$(senctl doctor)
equal "the nodes" "$(echo "$report" | grep -o 'video[0-9]' | xargs)" "video0 video1 video2 video3"

for fault in cable:lock dead:serializer input:pixel-clock output:video-lock; do
	order cam1 fault "${fault%:*}"
	usleep 300000
	diagnosed "${fault#*:}:" 2-0036
	healthy video2 3-0036
	order cam1 fault none
	sleep 2
done
for loss in cam1/unplug:lock cam1/power_loss:lock imager1/unplug:power; do
	echo 1 >"$SIM/${loss%:*}"
	usleep 300000
	diagnosed "${loss#*:}:" 2-0036
	echo 0 >"$SIM/${loss%:*}"
	sleep 2
done

order chip fault pll
diagnosed 'output:' 2-0036
order chip fault none
while :; do
	order chip link 1 errors 1 0
	usleep 50000
done &
diagnosed 'cable: its link had [0-9]+ errors' 2-0036
kill $!

sleep 2
echo 2 >$SIM/chip/lock/lose
echo 1 >$SIM/cam1/unplug
echo 0 >$SIM/cam1/unplug
sleep 1
refused 'LOCK interrupt' senctl doctor 2-0036
healthy video0 1-0036
sleep 2
healthy video1 2-0036
order chip link 1 stale
refused 'retrain its link' senctl doctor 2-0036

# The driver mends these two by itself.
for fall in reset forget; do
	order cam1 $fall
	sleep 1
	healthy video1 2-0036
done
echo 1 >$SIM/chip/unplug
diagnosed 'power: its deserializer: it no longer answers' 2-0036
