#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor that resets must be set up again, even if w_reg wrote an unchecked register earlier in the stream.
# board: os05a10
# tier: 3 release

. /tests/scenarios/recovery.sh

LOOK=$CARD
capture 0
order chip reset
goes_on 4 "a reset (the control)"

# The test pattern's register gets the value that it has already.
cmd w_reg 0 0x5081 1 0 0
sleep 5
order chip reset
sleep 6
goes_on 4 "a reset, 5 s after a harmless w_reg"

# Checked registers get the values that they have.
cmd w_reg 0 0x0303 1 0x01 0
cmd w_reg 0 0x3505 1 0x83 0
order chip reset
goes_on 3 "a reset right after w_reg"
equal "the losses" "$(status losses)" 3
