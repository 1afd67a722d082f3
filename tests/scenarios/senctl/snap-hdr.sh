#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# While HDR metadata hides a signal's timing, snap takes the timings that were set by hand.
# board: lt7911uxe
# load: no
# tier: 3 release

. /tests/scenarios/bridge.sh

order chip hdr_ms 0
order chip hdr on
load
sleep 1
v4l2-ctl -d $SUBDEV --set-dv-bt-timings clear,width=1920,height=1080,hs=280,vs=45,pixelclock=148500000
senctl snap --width 160 -o /tmp/card.png
contains "the picture" "$(frames picture /tmp/card.png)" 'tl=red tr=green bl=blue br=grey'
