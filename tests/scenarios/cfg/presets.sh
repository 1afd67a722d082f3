#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: os05a10
# load: no
# When [I2C] matches no sensor, the presets must reach the sensor or the kernel log must name their id.
# A preset of 100 ms (about 7500 lines) must also survive a later change of format.
# tier: 3 debug

. /tests/scenarios/camera.sh

faults=

# Leaves the exposure in the chip's registers, in lines, in $lines.
read_exposure() {
	start_stream
	lines=$((0x$(sim chip/registers 3501)$(sim chip/registers 3502)))
	stop_stream
}

# misplaced ID BUS ADDRESS: presets 5 ms, which are 375 lines, for a place where no sensor is.
misplaced() {
	printf '[PRESET]\nid_%s_expt_time = 5000\n[I2C]\nid_%s_i2c_id = %s\nid_%s_i2c_addr = 0x%s\n' \
		"$1" "$1" "$2" "$1" "$3" >/tmp/misplaced.cfg
	dmesg -c >/dev/null
	load sen_cfg_path=/tmp/misplaced.cfg
	read_exposure
	if [ $lines -ne 375 ] && ! dmesg | grep -E "id[ _]$1|$2-00$3" >/dev/null; then
		faults="$faults; id $1 at $2-00$3 lost its preset silently"
	fi
	rmmod ctl_sen
}

# The board has no bus 9, and 0x10 is a device that is not a sensor.
misplaced 0 9 36
misplaced 1 9 36
echo dummy 0x10 >/sys/bus/i2c/devices/i2c-0/new_device
misplaced 0 0 10

printf '[PRESET]\nid_0_expt_time = 100000\n' >/tmp/long.cfg
load sen_cfg_path=/tmp/long.cfg
read_exposure
near "the long preset, in lines" $lines 7500 30
before=$lines
set_size 2592 1944
read_exposure
[ $lines -ge $((before - 30)) ] || faults="$faults; a format change cut $before lines to $lines"

[ -z "$faults" ] || fail "${faults#; }"
echo "ok: the presets hold"

# A preset for an id that nothing has is named, key by key.
rmmod ctl_sen
printf '[PRESET]\nid_5_gain_ratio = 2000\n[DIRECTION]\nid_5_flip = 1\n' >/tmp/idle.cfg
dmesg -c >/dev/null
load sen_cfg_path=/tmp/idle.cfg
equal "the presets that are named" "$(dmesg | grep -o 'id_.* has reached no sensor' | cut -d' ' -f1 | xargs)" \
	"id_5_gain_ratio id_5_flip"
