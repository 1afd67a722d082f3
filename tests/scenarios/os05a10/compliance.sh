#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# v4l2-compliance has no complaint, and the subdevice says what libcamera needs.
# tier: 1 release

. /tests/scenarios/camera.sh

compliant $SUBDEV
set_ctrl hdr_sensor_mode=1
compliant $SUBDEV
set_ctrl hdr_sensor_mode=0
set_size 2688 1946

contains "the entity" "$(media-ctl -p)" 'os05a10 0-0036'
contains "the entity" "$(media-ctl -p)" 'subtype Sensor'
equal "the orientation" "$(ctrl camera_orientation)" 2
contains "the link frequency" "$(v4l2-ctl -d $SUBDEV -C link_frequency)" 720000000

selection() {
	v4l2-ctl -d $SUBDEV --get-subdev-selection "pad=0,target=$1" | sed -n 's/.*Left/Left/p'
}
contains "the bounds" "$(selection crop_bounds)" 'Left 0, Top 0, Width 2692, Height 1948'
contains "the default" "$(selection crop_default)" 'Left 0, Top 0, Width 2692, Height 1948'
contains "the crop" "$(selection crop)" 'Left 2, Top 1, Width 2688, Height 1946'
v4l2-ctl -d $SUBDEV --try-subdev-fmt pad=0,width=640,height=480 >/dev/null
contains "the crop after a try" "$(selection crop)" 'Width 2688'
set_size 640 480
contains "the crop of the nearest size, which is binned" "$(selection crop)" 'Left 2, Top 2, Width 2688, Height 1944'
set_size 2600 1900
contains "the nearest size's crop" "$(selection crop)" 'Left 50, Top 2, Width 2592, Height 1944'

start_stream
contains "a new size while streaming" "$(v4l2-ctl -d $SUBDEV --set-subdev-fmt width=2688,height=1946 2>&1)" busy
equal "the size" "$(settled size)" 2592x1944
stop_stream
