#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor whose frame starts are wired resets under a stream. The driver knows when the next frame
# start is due, so good frames must be back within 200 ms, wherever in the second the reset falls.
# board: os05a10 imx317
# tier: 1 release on os05a10
# tier: 3 release

. /tests/scenarios/recovery.sh

[ "$BOARD" = imx317 ] || set_size 1344 972
capture 0
for pause in 1100 1350 1600 1850; do
	usleep ${pause}000
	order chip reset
done
sleep 2
equal "the losses and the restarts" "$(status losses) $(status restarts)" "4 0"
between "the longest gap, in ms" "$(longest_gap)" 41 200
