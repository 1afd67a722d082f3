#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The models store RGB and YUV in the link's order, whatever the driver calls that.
# board: lt7911uxe
# receiver: unicam rp1-cfe rkcif
# tier: 3 release

. /tests/scenarios/receiver.sh

use_source
order chip timing 74250 1650 750 1284 720
usleep 500000
v4l2-ctl -d "$SUBDEV" --set-dv-bt-timings query

# At this width the Raspberry Pis pad each row. The red patch is at (192, 108).
if [ "$RECEIVER" = unicam ]; then
	wire RGB888_1X24 1284x720 BGR3
else
	wire RGB888_1X24 1284x720 RGB3
fi
save_frame
equal "blue, green and red" "$(saved 108 576 3)" "00 00 a6"

order chip format yuv422-8
usleep 500000
v4l2-ctl -d "$SUBDEV" --set-dv-bt-timings query
wire UYVY8_1X16 1284x720 UYVY
save_frame
equal "Cb, Y, Cr and Y" "$(saved 108 384 4 u1)" "111 46 201 46"
all_taken
