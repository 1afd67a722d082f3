#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A file is checked whole before the first write, and may write to its own device alone.
# board: gmsl-isx031
# tier: 3 debug

. /tests/scenarios/gmsl.sh

device=$(bus_of 0)-001a
stop=/lib/firmware/isx031-stop.txt
cp $stop /tmp/good
unbind scripted "$device"

# refuses PATTERN [ERROR]: binding fails with that message, and nothing goes to the camera.
refuses() {
	echo >$SIM/log
	dmesg -c >/dev/null
	refused "${2:-Invalid argument}" bind scripted "$device"
	contains "the message" "$(dmesg)" "$1"
	none_of ' write ' cat $SIM/log
}

echo 0x52,0x040b,0x00,0x1608 >>$stop
refuses 'isx031-stop.txt:3: writes to 0x52, but this is 0x34'
echo 0x34,0x8a01,0x100,0x1608 >$stop
refuses 'isx031-stop.txt:1: .*0x100'
yes 0x00,0x0000,0xff,0x1608 | head -n 40 >$stop || true
refuses 'isx031-stop.txt:40: '
yes '#' | head -c 300000 >$stop || true
refuses 'isx031-stop.txt: .*256'
rm $stop
refuses 'cannot load the firmware file isx031-stop.txt' 'No such file'

cp /tmp/good $stop
bind scripted "$device"
echo >$SIM/log
sees 0
lacks "the addresses on the bus" "$(awk '$3 == "write" { print $5 }' $SIM/log | sort -u)" 0x00
