#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With VD from the receiver's call, exposure and gain always reach the same frame.
# board: imx317
# dts: &sensor { /delete-property/ interrupts; };
# dts: &csi { sim,call-frame-start; };
# tier: 3 release

. /tests/scenarios/steps.sh

steps 1000 --seed 2
every_frame_right 1000
equal "the VD source" "$(status vd_source)" RECEIVER
