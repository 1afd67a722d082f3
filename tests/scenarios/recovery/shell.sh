#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor that was set up through /proc is checked as well, and the user's own writes stand.
# board: os05a10 imx317
# tier: 3 debug

. /tests/scenarios/recovery.sh

cmd power 0 on
cmd chgmode 0 1
usleep 100000
equal "the transfers while VD shows that it runs" "$(transfers 3)" 0

cmd sleep 0
order chip reset
cmd wakeup 0
usleep 100000
equal "the output after a restart in its sleep" "$(chip streaming) $(status losses)" "1 1"
faultless chip

if [ "$BOARD" = imx317 ]; then cmd w_reg 0 0x3000 1 0x12 0; else cmd w_reg 0 0x0100 1 0 0; fi
sleep 3
equal "the output that the user has stopped by register" "$(chip streaming) $(status losses)" "0 1"

order chip hang
within 3 "a mode for a user who keeps trying" cmd chgmode 0 1
