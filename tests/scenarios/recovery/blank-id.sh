#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An ID of all zeros or all ones is silence, and is tried again. Another chip's ID is not.
# board: registers
# load: no
# dts: &sensor_out { link-frequencies = /bits/ 64 <720000000>; };
# tier: 3 release

. /tests/scenarios/recovery.sh

build $SENSORS/os05a10.toml
client=$(basename /sys/bus/i2c/devices/0-00??)

# give_id BYTE...
give_id() {
	i2ctransfer -f -y 0 "w5@0x${client#0-00}" 0x30 0x0a "$@"
}

load
contains "the failure" "$(cat /proc/ctl_sen/failures)" "^$client power .*no answer"
give_id 0xff 0xff 0xff
sleep 4
equal "the complaints" "$(dmesg | grep -c 'no answer from')" 1
give_id 0x53 0x05 0x41
within 10 "the probe of a chip that has its ID now" test -e "/proc/ctl_sen/status/$client"

unbind described "$client"
give_id 0x53 0x06 0x41
refused 'No such device' bind described "$client"
equal "the transfers after another chip's ID" "$(transfers 20)" 0

give_id 0x53 0x05 0x41
echo noise 1 0 7 >$SIM/i2c0/fault
bind described "$client"
