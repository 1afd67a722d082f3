#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Where a receiver sends events too, a pin or its call takes precedence, and no frame counts twice.
# board: imx317 os05a10
# dts: &csi { sim,send-frame-sync; sim,call-frame-start; };
# dts: #ifdef BOARD_imx317
# dts: &sensor { /delete-property/ interrupts; };
# dts: #endif
# tier: 3 release

. /tests/scenarios/camera.sh

source=IRQ
[ "$BOARD" != imx317 ] || source=RECEIVER
for _ in 1 2; do
	start_stream
	equal "the VD source" "$(status vd_source)" $source
	stop_stream
done
equal "the frame starts counted" "$(status vd_count)" "$(grep -c ' chip frame ' $SIM/log)"
