#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A camera whose sensor has died under a capture must be logged ever more rarely.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

frames measure -d /dev/video1 --count 0 --timeout-ms 3600000 >/tmp/video1 2>&1 &
sleep 1
echo 1 >$SIM/imager1/unplug
echo 1 >$SIM/cam1/power_loss
usleep 300000
echo 0 >$SIM/cam1/power_loss
sleep 60
dmesg -c >/dev/null
sleep 60
dmesg
between "the lines logged in the second minute" "$(dmesg | wc -l)" 0 10
