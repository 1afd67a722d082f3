#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The longest exposure of the 4K mode gives whole frames, and the clock lane stops if the board says so.
# board: imx317
# dts: &sensor_out { clock-noncontinuous; };
# tier: 3 release

. /tests/scenarios/camera.sh

set_ctrl exposure=99999
equal "the longest exposure" "$(ctrl exposure)" 4538
equal "its frame" "$(frame whole)" 1
equal "the clock lane's register" "$(sim chip/registers 3a43)" 01
faultless chip
