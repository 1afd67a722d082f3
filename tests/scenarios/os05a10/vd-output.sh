#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: os05a10
# This board wires the sensor's VSYNC pin to an interrupt, so the driver must make that pad an output.
# Bit 7 of 0x3002 must be set while the sensor streams. The bit is inferred from the OS08A10.
# tier: 3 release

. /tests/scenarios/camera.sh

start_stream
value=$(sim chip/registers 3002)
stop_stream
[ -n "$value" ] || fail "0x3002 was never written, so the VSYNC pad is as reset left it"
equal "the output bit of 0x3002 = 0x$value" $((0x$value >> 7 & 1)) 1
