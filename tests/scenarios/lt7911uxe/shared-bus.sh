#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Nobody can come between the choice of a bank and the access, even with one message to a transfer.
# board: lt7911uxe
# dts: &i2c0 { sim,max-messages = <1>; };
# tier: 3 release

. /tests/scenarios/bridge.sh

while :; do
	i2ctransfer -f -y 0 w2@0x43 0xff 0xe1
done &
for _ in $(seq 30); do
	equal "the timings" "$(timings)" "1920 1080 2200 1125 148500000"
done
