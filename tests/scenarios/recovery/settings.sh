#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the user has set survives each change that does not force it out of range.
# tier: 1 release

. /tests/scenarios/camera.sh

settings() {
	echo "$(ctrl exposure) $(ctrl analogue_gain) $(ctrl vertical_flip) $(ctrl vertical_blanking)"
}

set_size 2592 1944
set_ctrl vertical_blanking=3056
set_ctrl exposure=3000,analogue_gain=256,vertical_flip=1
for change in hdr_sensor_mode=1 hdr_sensor_mode=0; do
	set_ctrl $change
	equal "the settings after $change" "$(settings)" "3000 256 1 3056"
done
set_size 2592 1944
equal "the settings after the same format" "$(settings)" "3000 256 1 3056"

# RAW12 has the same size and a longer line.
set_ctrl sensor_mode=10
cmd power 0 on
near "the period in RAW12" "$(frame period_us --skip 1)" 66667 16
near "the exposure in RAW12" "$(status expt)" 40000 16

set_ctrl exposure=500
set_size 2688 1946
equal "the settings after a new size" "$(settings)" "589 256 1 550"
