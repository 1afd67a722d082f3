#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An absent chip and a chip without links say different things, and each stage can be the first to fail.
# board: gmsl
# load: no
# tier: 3 release

. /tests/scenarios/gmsl.sh

echo 1 >$SIM/chip/unplug
load
contains "the log without the chip" "$(dmesg -c)" 'no answer from the max96712 at address 0x29'
echo 0 >$SIM/chip/unplug

for camera in cam0 cam1 cam2 cam3; do
	echo 1 >$SIM/$camera/unplug
done
bind max96712 0-0029
contains "the log without cameras" "$(dmesg -c)" 'the chip answers, but no link is locked'
equal "plug detection" "$(column plug_in det 0)" 0

echo 1 >$SIM/imager2/unplug
order cam1 fault dead
for camera in cam0 cam1 cam2; do
	echo 0 >$SIM/$camera/unplug
done
sleep 1
equal "the stages" "$(for link in 0 1 2 3; do link_status $link fails_at; done | xargs)" \
	"- serializer sensor lock"

# fails_at STAGE CHIP FAULT
fails_at() {
	order "$2" fault "$3"
	usleep 200000
	equal "the stage with the fault '$3'" "$(link_status 0 fails_at)" "$1"
	order "$2" fault none
}
capture 0
fails_at pixel_clock cam0 input
fails_at video_lock cam0 output
fails_at output chip pll
echo 1 >$SIM/imager0/unplug
usleep 200000
equal "the stage with a sensor that has died" "$(link_status 0 fails_at)" sensor

order chip link 0 errors 5 2
equal "the decode errors" "$(link_status 0 decode_err)" 5
order chip link 0 errors 1 0
equal "the errors in all" "$(link_status 0 decode_err) $(link_status 0 idle_err)" "6 2"
