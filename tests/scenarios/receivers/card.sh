#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each board passes the doctor and gives the test card, through each mainline receiver.
# board: os05a10 imx317 lt7911uxe gmsl
# receiver: unicam rp1-cfe rkcif
# tier: 1 release on imx317+unicam
# tier: 3 release

. /tests/scenarios/receiver.sh

cameras=1 camera=
[ "$BOARD" != gmsl ] || cameras=4 camera=$(bus_of 0)-0036

report=$(senctl doctor) || fail "$report"
equal "the healthy cameras" "$(echo "$report" | grep -c 'ok: .* on /dev/video0')" $cameras
senctl snap ${camera:+"$camera"} --width 640 -o /out/card.png
contains "the picture" "$(frames picture /out/card.png)" 'tl=red tr=green bl=blue br=grey'
all_taken
faultless chip
