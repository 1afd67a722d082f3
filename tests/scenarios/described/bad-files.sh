#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A file is checked whole before the sensor gets power, and a wrong ID is refused.
# board: described
# load: no
# tier: 3 debug

. /tests/scenarios/described.sh

file=/lib/firmware/camera.sen
build $SENSORS/os05a10.toml
cp $file /tmp/good
load
unbind described 0-0036

# refuses PATTERN: binding fails with that message, and nothing goes to the sensor.
refuses() {
	echo >$SIM/log
	dmesg -c >/dev/null
	refused 'Invalid argument' bind described 0-0036
	probe_fails 0-0036 "$1"
	none_of ' (write|read|chip) ' cat $SIM/log
	cp /tmp/good $file
}

# overwrite OFFSET TEXT
overwrite() {
	printf %s "$2" | dd of=$file bs=1 seek="$1" conv=notrunc 2>/dev/null
}

overwrite 300 '~'
refuses 'camera.sen: the checksum is wrong'
head -c 500 /tmp/good >$file
refuses 'damaged or cut short'
overwrite 4 2
refuses 'version of the format is unknown'
cp $SENSORS/os05a10.toml $file
refuses "not a sensor's firmware file"
head -c 200000 /dev/zero >>$file
refuses 'larger than 128 KiB'
contains "the doctor" "$(senctl doctor || true)" 'fault at firmware'

sed 's/0x530541/0x530841/' $SENSORS/os05a10.toml >/tmp/other.toml
build /tmp/other.toml
refused 'No such device' bind described 0-0036
probe_fails 0-0036 'the chip is no os05a10'
contains "the log" "$(dmesg)" 'wrong chip ID 0x530541, expected 0x530841'

cp /tmp/good $file
bind described 0-0036
shows_card
