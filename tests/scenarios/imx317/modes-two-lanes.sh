#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: imx317
# dts: &sensor_out { data-lanes = <1 2>; }; &csi_in { data-lanes = <1 2>; };
# dts: &chip { sim,wired-lanes = <2>; };
# tier: 3 release

. /tests/scenarios/modes.sh

each_mode "$IMX317_MODES" 9 10
equal "the mode for 1080p30" "$(column mode get 0 modesel 1920 1080 3000)" 10
