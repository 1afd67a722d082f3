#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor that its deserializer powers ahead gets one soft reset for each start.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

# resets: prints how many soft resets the sensors have had since the last call.
resets() {
	grep -c ' i2c0 write .* 01 03 01$' $SIM/log || true
	echo >$SIM/log
}

sleep 3
echo >$SIM/log
frames start /dev/video[0-3]
equal "the soft resets of four starts" "$(resets)" 4

# What the shell writes to a sensor that has been powered ahead must not reach its stream.
sleep 3
capture 0
cmd power 2 on
cmd w_reg 2 0x3fff 1 0x5a 0
sees 1
equal "the register after the start" "$(cmd r_reg 2 0x3fff 1)" "0x3fff = 0x00"
release 0

# The same holds after the system has slept.
suspend_system
cmd w_reg 2 0x3fff 1 0x5a 0
sees 1
equal "the register after a start that follows a sleep" "$(cmd r_reg 2 0x3fff 1)" "0x3fff = 0x00"
cmd power 2 off
faultless chip imager0 imager1 imager2 imager3
