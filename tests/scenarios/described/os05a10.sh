#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The description gives the driver's frames, and no wrong one in 1,000 steps.
# board: described
# load: no
# dts: &sensor { compatible = "ovti,os05a10", "ctl-sen,described"; };
# tier: 3 release

. /tests/scenarios/same.sh
. /tests/scenarios/steps.sh

FLIPS=3
same_frames os05a10 0-0036 1 3 5 6 7 8 9 10

set_ctrl sensor_mode=5
steps 1000 --max-gap-us 50000
every_frame_right 1000
compliant $SUBDEV
set_ctrl test_pattern=1
contains "the colour bars" "$(frames measure)" 'whole=1 .* bars=upright'
set_ctrl test_pattern=0
shows_card
