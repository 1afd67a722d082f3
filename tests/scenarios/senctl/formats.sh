#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each receiver gets a pixel format that shows the bridge's colours, or is named for having none.
# board: lt7911uxe
# receiver: unicam rp1-cfe rkcif
# tier: 3 release

. /tests/scenarios/doctor.sh

for format in rgb:BGR3 yuv422-8:UYVY rgb:BGR3; do
	order chip format "${format%:*}"
	sleep 1
	contains "the report" "$(senctl snap --width 160 -o /tmp/one.png)" "1920x1080 ${format#*:} "
	equal "its picture" "$(corners "$(frames picture /tmp/one.png)")" 'red green blue grey'
	shows_card --skip 1
done
order chip format yuv422-10
sleep 1
diagnosed 'receiver: .* has no known format for bus code 0x201a'
