#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor that needs 700 ms after each reset is waited for, at probe and at a start.
# board: os05a10 imx317 gmsl
# load: no
# tier: 3 release

. /tests/scenarios/recovery.sh

if [ "$BOARD" = gmsl ]; then order imager0 boot_ms 700; else order chip boot_ms 700; fi
load
sleep 2
shows_card
none_of 'no answer|cannot start' dmesg
