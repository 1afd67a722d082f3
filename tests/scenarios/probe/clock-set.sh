#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An adjustable clock is set to the rate that the chip needs, whichever chip that is.
# board: os05a10 imx317
# dts: &mclk { clock-frequency = <27000000>; sim,rates = <19200000 24000000 27000000>; };
# tier: 3 debug

. /tests/scenarios/camera.sh

start_stream
equal "the clock" "$(chip clock)" 24000000
contains "the frame" "$(settled)" "$CARD"
faultless chip
