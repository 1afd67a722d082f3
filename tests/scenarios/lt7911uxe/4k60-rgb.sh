#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: lt7911uxe
# 2160p60 in RGB888 needs over 3100 Mbit/s on each of four lanes, and the chip's byte clock gives 2500.
# The driver must refuse the signal with ERANGE, in the query and at stream start, and leave 0xe0b0 at 0.
# The same timing in YUV422 must still give a frame.
# tier: 3 release

. /tests/scenarios/bridge.sh

change format yuv422-8
change mode 2160p60
adopt
equal "the size in YUV422" "$(frame size)" 3840x2160

change format rgb
equal "whether the model's link carries RGB" "$(chip fits_link)" 0
v4l2-ctl -d $SUBDEV --set-dv-bt-timings query >/dev/null 2>&1 || true
echo >$SIM/log
said=$(frames measure --timeout-ms 1000 2>&1) || true
echo "the capture said: $said"
equal "the writes that started the output" "$(bus_writes | grep -c '^b0 01' || true)" 0
contains "the stream start" "$said" 'out of range|not representable'
contains "the query" "$(query)" 'out of range|not representable'
