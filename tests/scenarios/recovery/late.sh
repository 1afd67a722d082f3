#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A chip that answers late is picked up by itself, and one that the user unbinds stays unbound.
# board: os05a10 imx317 lt7911uxe gmsl
# load: no
# tier: 3 debug

. /tests/scenarios/recovery.sh

echo 1 >$SIM/chip/unplug
load
sleep 20
# The device has a driver for as long as a probe lasts, which must not mislead the doctor.
within 15 "another probe" test -e /sys/bus/i2c/devices/$DEVICE/driver
equal "the complaints" "$(dmesg | grep -c 'no answer from')" 1
refused 'fault at power: .*its probe failed' senctl doctor
equal "the subdevices of an absent chip" "$(find /dev -name 'v4l-subdev*')" ""
echo 0 >$SIM/chip/unplug
within 10 "a frame" frames measure
shows_card

driver=$(basename "$(readlink /sys/bus/i2c/devices/$DEVICE/driver)")
unbind "$driver" $DEVICE
equal "the transfers after an unbind" "$(transfers 20)" 0

echo 1 >$SIM/chip/unplug
refused 'No such device' bind "$driver" $DEVICE
sleep 1
rmmod ctl_sen
equal "the supplies that are on" "$(cat /sys/class/regulator/*/state | grep -c '^enabled' || true)" 0
equal "the transfers after the module has gone" "$(transfers 10)" 0
