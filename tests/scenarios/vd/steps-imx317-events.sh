#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With VD from the receiver's events, exposure and gain always reach the same frame.
# board: imx317
# dts: &sensor { /delete-property/ interrupts; };
# dts: &csi { sim,send-frame-sync; };
# tier: 3 release

. /tests/scenarios/steps.sh

steps 200 --seed 3
every_frame_right 200

echo 0 >/sys/module/ctl_sen/parameters/frame_sync
start_stream
equal "the VD source with the switch off" "$(status vd_source)" NONE
