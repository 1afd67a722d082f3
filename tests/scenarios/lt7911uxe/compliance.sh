#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# v4l2-compliance has no complaint, with and without a signal.
# board: lt7911uxe
# tier: 1 release

. /tests/scenarios/bridge.sh

compliant $SUBDEV
v4l2-ctl -d $SUBDEV --wait-for-event=source_change >/tmp/waited &
usleep 500000
change cable out
wait $!
contains "the event" "$(cat /tmp/waited)" 'source_change'
compliant $SUBDEV

v4l2-ctl -d $SUBDEV --log-status >/dev/null
contains "the kernel log" "$(dmesg)" '0-0043: -----BRIDGE-----'
equal "a banked read" "$(cmd r_reg 0 0xe080 4)" "0xe080 = 0x79110102"
refused 'out of range' cmd r_reg 0 0xe0fe 2
equal "a probe that leaves the firmware running" "$(column probe get 0 probe_sen)" present
faultless chip
