#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A stream survives system sleep, and the device can be unbound under one.
# board: lt7911uxe
# tier: 3 debian-6.1
# tier: 3 debug

. /tests/scenarios/bridge.sh

# The source takes longer to retrain than the system to resume.
order chip lock_ms 900
start_stream --timeout-ms 20000
listen
suspend_system
contains "the frame after a sleep" "$(settled)" 'whole=1 tl=red'

order chip storm 10
unbind lt7911uxe 0-0043
equal "the power" "$(chip powered)" 0
faultless chip
