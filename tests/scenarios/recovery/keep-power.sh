#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With keep_power a failed probe leaves supplies, clock and reset on, until the device is unbound.
# load: no
# tier: 3 debug

. /tests/scenarios/recovery.sh

echo nack 1 100000000 >$SIM/i2c0/fault
load keep_power=1
contains "the kernel log" "$(dmesg)" '0-0036: stays powered'
equal "the transfers" "$(transfers 20)" 0
equal "the pins" "$(chip powered) $(chip clock) $(chip reset)" "1 24000000 1"
refused 'keep_power' senctl doctor

echo none >$SIM/i2c0/fault
unbind os05a10 0-0036
all_off
bind os05a10 0-0036
shows_card
idle
