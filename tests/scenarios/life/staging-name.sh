#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With the kernel's staging max96712 loaded first, every chip still has its driver.
# board: rig
# load: no
# tier: 3 debug

. /tests/scenarios/gmsl.sh

driver() {
	basename "$(readlink "/sys/bus/i2c/devices/$1/driver")"
}

modprobe max96712
load
contains "the kernel log" "$(dmesg)" 'another driver is named max96712.* ours is named maxim,max96712'
equal "the deserializer's driver" "$(driver 0-0029)" max96712
for chip in os05a10 imx317 lt7911uxe scripted; do
	contains "the channels" "$(cmd dbg 0 0x80)" "id [0-7]: $chip "
done

# The user can hand the deserializer over.
unbind max96712 0-0029
# The staging driver never frees its controls.
forget_leaks
bind maxim,max96712 0-0029
sees 0 1

# Once the name is free, it is ours again.
unbind maxim,max96712 0-0029
rmmod ctl_sen max96712
load
equal "the deserializer's driver" "$(driver 0-0029)" max96712
equal "its module" "$(basename "$(readlink /sys/bus/i2c/drivers/max96712/module)")" ctl_sen
