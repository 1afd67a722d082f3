#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: os05a10
# This board's endpoint lacks clock-noncontinuous, so the receiver is promised a continuous clock.
# Bit 5 of 0x4800, which gates the clock lane, must then be clear while the sensor streams.
# tier: 3 release

. /tests/scenarios/camera.sh

start_stream
value=$(sim chip/registers 4800)
stop_stream
[ -n "$value" ] || fail "0x4800 was never written"
equal "the gate bit of 0x4800 = 0x$value" $((0x$value >> 5 & 1)) 0
