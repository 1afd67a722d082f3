#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A kernel that binds a subdevice only once cannot have two outputs, and the probe says so.
# board: gmsl-isx031
# tier: 2 debian-6.1

. /tests/scenarios/camera.sh

[ ! -e /sys/bus/i2c/devices/0-0029/driver ] || fail "the deserializer was bound"
refused 'a second output needs Linux 6.6 or later' senctl doctor
