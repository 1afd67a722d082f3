#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A board with the fast link alone starts in 4K at 60 frames a second.
# board: imx317
# dts: &sensor_out { link-frequencies = /bits/ 64 <720000000>; };
# tier: 3 release

. /tests/scenarios/modes.sh

equal "the first mode" "$(ctrl sensor_mode)" 3
each_mode "$IMX317_MODES" 3 4 5 7 8
compliant $SUBDEV
