#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A cable that was in before probe just works, and so does each mode and format after it is set.
# board: lt7911uxe
# tier: 1 release

. /tests/scenarios/bridge.sh

contains "the first frame" "$(frames measure)" 'size=1920x1080 fourcc=BGR3 whole=1 tl=red tr=green bl=blue'
equal "the status, with audio" "$(status status)" 0x03
contains "the kernel log" "$(dmesg)" 'firmware name 0x7911, version 0x0102'
contains "the standard's porches" "$(query)" 'Horizontal frontporch: 88'

change format yuv422-8
while read -r mode fps timing; do
	change mode "$mode"
	equal "the timings of $mode" "$(timings)" "$timing"
	adopt
	equal "its link frequency" "$(status 'link_freq(kHz)')000" "$(chip link_hz)"
	equal "its frame rate" "$(column cur get 0 fps)" "${fps}00"
	line=$(frames measure --skip 1)
	contains "its frame" "$line" "size=$(echo "$timing" | cut -d' ' -f1,2 | tr ' ' x) .*whole=1 tl=red"
	near "its period" "$(word period_us "$line")" $((1000000 / fps)) 1
done <<END
720p60 60 1280 720 1650 750 74250000
1080p30 30 1920 1080 2200 1125 74250000
1080p50 50 1920 1080 2640 1125 148500000
2160p60 60 3840 2160 4400 2250 594000000
1080p60 60 1920 1080 2200 1125 148500000
END
equal "the link of 1080p60" "$(status 'link_freq(kHz)')" 362000

order chip picture blue
while read -r format code; do
	change format "$format"
	adopt
	contains "the bus code of $format" "$(pad_format)" "$code"
	contains "blue" "$(frame centre --skip 1)" '^[01],0,255$'
done <<END
rgb RGB888_1X24
yuv422-8 UYVY8_1X16
yuv422-10 UYVY10_1X20
yuv420 UYYVYY8_0_5X24
END

change dp yuv420 10
equal "the DisplayPort format" "$(status dp_encoding) $(status dp_depth)" "YUV420 10"
change timing 100000 2000 1000 1600 900
equal "timings of no standard" "$(timings)" "1600 900 2000 1000 100000000"
adopt
equal "their frame" "$(frame size)" 1600x900
equal "the plug information" "$(column size.w get 0 plug_info) $(column fps get 0 plug_info)" "1600 5000"
equal "the output when idle" "$(chip stream_register)" 0
faultless chip
