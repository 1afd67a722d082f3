#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The installed module is found by a device's modalias, as udev asks for it.
# load: no
# tier: 3 release

. /tests/scenarios/camera.sh

cp /modules/ctl_sen.ko "/lib/modules/$(uname -r)"
depmod
modprobe "$(cat /sys/bus/i2c/devices/0-0036/modalias)"
equal "the driver" "$(basename "$(readlink /sys/bus/i2c/devices/0-0036/driver)")" os05a10
