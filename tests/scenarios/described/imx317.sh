#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The description gives the driver's frames, and no wrong one in 1,000 steps, though gain acts a frame early.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx317", "ctl-sen,described"; firmware-name = "camera.sen"; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <360000000 720000000>; };
# tier: 3 release

. /tests/scenarios/same.sh
. /tests/scenarios/steps.sh

FLIPS=0
same_frames imx317 0-001a 1 2 3 4 5 6 7 8
set_ctrl sensor_mode=2,digital_gain=1
steps 1000
every_frame_right 1000
between "the batches" "$(status sent)" 500 2000
