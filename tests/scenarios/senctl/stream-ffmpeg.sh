#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Debian's ffmpeg decodes senctl stream into the test card, from each chip on each mainline receiver.
# board: os05a10 imx317 lt7911uxe gmsl
# receiver: unicam rp1-cfe rkcif
# needs: ffmpeg
# tier: 3 release

. /tests/scenarios/receiver.sh

camera=
[ "$BOARD" != gmsl ] || camera=$(bus_of 1)-0036
# The first run lets the exposure settle.
senctl stream ${camera:+"$camera"} --count 7 >/dev/null
senctl stream ${camera:+"$camera"} --count 2 | ffmpeg -v warning -xerror -i - -sws_flags area -vf scale=640:-2 -pix_fmt rgb24 /out/card%d.png
contains "the second picture" "$(frames picture /out/card2.png)" 'tl=red tr=green bl=blue br=grey'
faultless chip
