#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Without VD or an interrupt the loss is found by asking, once a second.
# board: os05a10 imx317 lt7911uxe max96712
# dts: #if defined(BOARD_lt7911uxe)
# dts: &bridge { /delete-property/ interrupts; };
# dts: #elif !defined(BOARD_max96712)
# dts: &sensor { /delete-property/ interrupts; };
# dts: #endif
# tier: 3 release

. /tests/scenarios/recovery.sh

adjust
[ "$BOARD" != max96712 ] || LOOK=whole=1
capture 0
for count in 1 2 3; do
	order chip reset
	goes_on 3 "restart $count"
	equal "the losses" "$(status losses)" $count
	sleep 1
done
