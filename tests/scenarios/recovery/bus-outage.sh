#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Another device on the camera's I2C bus, such as a touch controller, jams the bus for three seconds.
# The camera chips are healthy and keep sending, and the application sets nothing meanwhile.
# No frame may be lost: the video does not travel over I2C.
# The control is a jam of a few transfers.
# board: gmsl os05a10 lt7911uxe
# dts: #ifdef BOARD_os05a10
# dts: &sensor { /delete-property/ interrupts; };
# dts: #endif
# tier: 3 release

. /tests/scenarios/recovery.sh

capture 0
sleep 2
echo timeout 1 1 >$SIM/i2c0/fault
sleep 3
flowing 0
between "control: the longest gap around two failed transfers, in ms" "$(longest_gap)" 1 40

echo timeout 1 100000 >$SIM/i2c0/fault
sleep 3
echo none >$SIM/i2c0/fault
sleep 4
flowing 0
between "the longest gap around a jam of 3 s, in ms" "$(longest_gap)" 1 40
