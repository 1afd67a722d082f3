#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each fault of a sensor, of its bus and of its VD gets its own diagnosis.
# load: no
# tier: 3 release

. /tests/scenarios/doctor.sh

diagnosed 'module: ctl_sen is not loaded'
echo 1 >$SIM/chip/unplug
load
diagnosed 'power: its probe failed: .*no answer'
echo 0 >$SIM/chip/unplug
bind os05a10 0-0036
healthy '2688x1946 BA10 at 30.05 frames/s on /dev/video0, VD in step'
contains "the JSON" "$(senctl doctor --json)" '"camera": "0-0036"'
refused 'needs root' su user -c 'senctl doctor'
refused 'no camera 0-0010; there are: 0-0036' senctl doctor 0-0010
idle

for loss in unplug power_loss; do
	echo 1 >$SIM/chip/$loss
	diagnosed 'power: it no longer answers'
	echo 0 >$SIM/chip/$loss
	idle
done
for pin in reset powerdown clock avdd; do
	echo "$pin 0" >$SIM/chip/force
	diagnosed 'power: it no longer answers'
	echo "$pin free" >$SIM/chip/force
	idle
done
for fault in nack:power timeout:bus; do
	echo "${fault%:*} 1 100" >$SIM/i2c0/fault
	diagnosed "${fault#*:}"
	echo none >$SIM/i2c0/fault
done

echo 'clock 23000000' >$SIM/chip/force
diagnosed 'clock'
echo 'clock free' >$SIM/chip/force
idle
echo 1000 >$SIM/chip/vd/lose
diagnosed 'vd: 0 VDs came'
echo 0 >$SIM/chip/vd/lose
echo 300 5000 >$SIM/chip/vd/fire
diagnosed 'vd: [1-9][0-9]+ VDs came'
sleep 2

start_stream
healthy 'it is in use, at 30'
stop_stream
healthy 'VD in step'
idle
all_off
