#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A chip that loses its power, restarts or hangs under a stream is set up again, and that is counted.
# board: os05a10 imx317 lt7911uxe gmsl gmsl-isx031
# tier: 3 debug

. /tests/scenarios/recovery.sh

adjust
capture 0
equal "the losses so far" "$(status losses) $(status restarts)" "0 0"

blackout chip 20
goes_on 3 "a short loss of power"
order chip reset
goes_on 3 "a restart"
equal "the losses and the restarts" "$(status losses) $(status restarts)" "2 0"

blackout chip 2500
goes_on 3 "a long loss of power"
restarts=$(status restarts)
order chip hang
if [ $DEVICE = 0-0029 ] || [ "$BOARD" = lt7911uxe ]; then
	# Their video goes on, so only the count shows it.
	sleep 3
fi
goes_on 4 "a hang"
equal "the restarts after it" "$(status restarts)" $((restarts + 1))
contains "the kernel log" "$(dmesg)" "$DEVICE: the chip has lost its set-up"

release 0
sleep 2
blackout chip 20
sleep 1
capture 0
goes_on 1 "a loss while idle"
release 0
sleep 3
equal "the transfers of an idle board" "$(transfers 10)" 0
