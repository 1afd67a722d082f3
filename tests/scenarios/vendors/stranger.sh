#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The module puts no file handle on the nodes of a receiver that is not known to bear one.
# board: imx317
# dts: &sensor { /delete-property/ interrupts; };
# dts: &csi { compatible = "sim,unknown-receiver"; sim,send-frame-sync; };
# tier: 3 release

. /tests/scenarios/camera.sh

start_stream
contains "the frame" "$(settled)" "$CARD"
equal "the VD source" "$(status vd_source)" NONE
