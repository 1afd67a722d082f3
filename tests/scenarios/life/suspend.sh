#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# System sleep cuts the power, and the stream comes back with the last settings.
# board: imx317
# tier: 2 debian-6.1
# tier: 3 debug

. /tests/scenarios/camera.sh

set_size 1932 1094
suspend_system
shows_card

# The new gain is still waiting for its VD when the system goes to sleep.
start_stream --timeout-ms 20000
echo 1000 >$SIM/chip/vd/lose
cmd set 0 expt 5000 gain 4000
between "the batches that wait" "$(status pending)" 1 2
echo >$SIM/log
suspend_system
echo 0 >$SIM/chip/vd/lose
contains "the board's log" "$(cat $SIM/log)" 'chip clock 0'
near "the level after the sleep" "$(settled level)" 402 3
stop_stream

# No receiver restarts a sensor that the shell started.
cmd power 0 on
cmd chgmode 0 2
suspend_system
equal "the output" "$(chip streaming)" 1
equal "the gain code" "$(chip analog_gain)" 1536
cmd power 0 off
all_off
faultless chip
