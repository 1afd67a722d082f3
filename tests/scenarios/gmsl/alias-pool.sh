#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A pool with 0x40, where every serializer powers up, either works or is refused by name.
# board: gmsl
# dts: &deser { i2c-alias-pool = <0x40 0x41 0x42 0x43 0x44 0x45 0x46 0x47 0x48 0x49 0x4a 0x4b>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

sleep 2
if [ ! -e /sys/bus/i2c/devices/0-0029/driver ]; then
	contains "the refusal" "$(dmesg)" '0-0029.*i2c-alias-pool'
	exit
fi

sees 0 1 2 3
echo 1 >$SIM/cam2/unplug
sleep 1
echo 0 >$SIM/cam2/unplug
sleep 2
sees 0 1 2 3
faultless chip cam0 cam1 cam2 cam3
