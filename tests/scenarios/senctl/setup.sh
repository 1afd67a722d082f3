#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl setup follows its file, and a name in /dev/camera never leads to another camera's frames.
# board: gmsl
# dts: &csi_in { sim,streams = <1>; }; &sensor2 { label = "../rear view"; };
# tier: 1 release

. /tests/scenarios/gmsl.sh

A=deserializer@29-link-a
names() { find /dev/camera -type l | cut -d/ -f4 | xargs; }
use_sensor 2
set_ctrl horizontal_flip=1

echo >$SIM/log
contains "the report" "$(senctl setup)" "2688x1946 BA10 on /dev/camera/$A"
equal "the frames that it has captured" "$(grep -c ' frame ' $SIM/log)" 0
equal "the names" "$(names)" $A
shows_card -d /dev/camera/$A --skip 1

mkdir /etc/senctl
cp /tests/fixtures/cameras.toml /etc/senctl
contains "the report" "$(senctl setup "$(bus_of 2)-0036" 2>&1)" "2592x1944 BG10 on /dev/camera/_rear_view"
contains "the camera" "$(frames measure -d /dev/camera/_rear_view --skip 1)" 'size=2592x1944 .*tl=green'
contains "the warning" "$(senctl setup 2>&1)" 'cameras.toml: there is no camera "front", only .*link-a'
equal "the names after a run for all" "$(names)" _rear_view
senctl snap --width 64 -o /tmp/a.png "$(bus_of 0)-0036"
equal "the names after a snap" "$(names)" $A

start_stream
contains "the report" "$(senctl setup 2>&1)" "link-a.: it is in use"
refused busy senctl setup "$(bus_of 1)-0036"
equal "the names under a stream" "$(names)" $A
stop_stream

# refuses PATTERN LINE...
refuses() {
	pattern="$1"
	shift
	printf '%s\n' "$@" >/tmp/cameras.toml
	refused "$pattern" senctl setup --config /tmp/cameras.toml
}
refuses 'version 2 is unknown' 'version = 2' 'more = 1'
refuses ':3: unknown field .moed' 'version = 1' "[camera.\"$A\"]" 'moed = 1'
refuses 'no mode 99' 'version = 1' "camera.\"$A\".mode = 99"
refuses 'cannot store BA10 as YUYV' 'version = 1' "camera.\"$A\".pixel_format = \"YUYV\""
shows_card -d /dev/camera/$A --skip 1

use_sensor 0
set_size 1344 972
usleep 100000
contains "the deserializer's pad" "$(v4l2-ctl -d "$(deserializer)" --get-subdev-fmt 0)" 1344/972
