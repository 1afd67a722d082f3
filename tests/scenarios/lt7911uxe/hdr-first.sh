#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# When HDR hides the timing from the start, the driver takes the application's word for it.
# board: lt7911uxe
# load: no
# tier: 3 release

. /tests/scenarios/bridge.sh

for words in "hdr_ms 0" "hdr on" "format yuv422-10" "mode 720p60"; do
	order chip "$words"
done
load
refused 'No locks available' frames measure

v4l2-ctl -d $SUBDEV --set-dv-bt-timings \
	clear,width=1280,height=720,hfp=110,hs=40,hbp=220,vfp=5,vs=5,vbp=20,pixelclock=74250000
v4l2-ctl -d $SUBDEV --set-subdev-fmt pad=0,code=0x201a
contains "the format" "$(pad_format | xargs)" '1280/720 .*UYVY10_1X20.*SMPTE 2084'
contains "the link frequency" "$(v4l2-ctl -d $SUBDEV -L)" "0: $(chip link_hz) "
start_stream --timeout-ms 20000
contains "the frame" "$(settled)" "size=1280x720 .*$CARD"
change cable out
change cable in
contains "the frame after a replug" "$(settled)" "$CARD"
stop_stream

v4l2-ctl -d $SUBDEV --set-dv-bt-timings \
	clear,width=3840,height=2160,hs=560,vs=90,pixelclock=594000000
refused 'out of range' frames measure
faultless chip
