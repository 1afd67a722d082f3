#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver is unbound under a stream that it does not stop, while its events are the frame starts.
# The source stops by itself, and streams again once the receiver is back.
# board: imx317 os05a10 gmsl
# dts: &csi { sim,send-frame-sync; sim,leave-streaming; };
# dts: #ifdef LINE_VD
# dts: &sensor { /delete-property/ interrupts; };
# dts: #endif
# tier: 2 debian-5.10 on gmsl
# tier: 3 debug

. /tests/scenarios/camera.sh

id=0 sensor=chip
[ "$BOARD" != gmsl ] || id=1 sensor=imager0

for _ in 1 2; do
	start_stream
	wait_frames 2
	equal "the VD source" "$(column vd_source dbg $id 0x1)" EVENTS
	echo csi >/sys/bus/platform/drivers/sim-csi/unbind
	stop_stream
	equal "the output without a receiver" "$(sim $sensor/state streaming)" 0
	equal "the VD source without one" "$(column vd_source dbg $id 0x1)" NONE
	echo csi >/sys/bus/platform/drivers/sim-csi/bind
	shows_card
done
