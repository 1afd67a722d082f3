#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver that takes stream 0 alone gets each camera in turn, even with link A empty.
# board: gmsl
# dts: &csi_in { sim,streams = <1>; };
# load: no
# tier: 3 debug

. /tests/scenarios/gmsl.sh

echo 1 >$SIM/cam0/unplug
load
sleep 2

# Flips tell the cameras apart.
use_sensor 2
set_ctrl horizontal_flip=1
use_sensor 3
set_ctrl vertical_flip=1
set_size 2592 1944
B='red green blue grey' C='green red grey blue' D='blue grey red green'

# snaps LINK CORNERS: its picture is right, and the pipeline stays set up for it.
snaps() {
	senctl snap --width 160 -o "/tmp/$1.png" "$(bus_of "$1")-0036"
	equal "the picture of link $1" "$(corners "$(frames picture "/tmp/$1.png")")" "$2"
	still "$2"
}

still() {
	equal "the camera on video0" "$(corners "$(frames measure --skip 1)")" "$1"
}

snaps 1 "$B"
# In this mode the other links have no route at all.
v4l2-ctl -d "$(deserializer)" --set-ctrl stream_0_mode=1
snaps 3 "$D"
v4l2-ctl -d "$(deserializer)" --set-ctrl stream_0_mode=0
snaps 2 "$C"

report=$(senctl doctor || true)
equal "the cameras that work" "$(echo "$report" | grep -c 'ok: .*video0')" 3
equal "those that had to move" "$(echo "$report" | grep -c 'while it was stream 0')" 2
still "$C"
refused 'no picture from .*i2c@0/camera@36' senctl snap --width 160 -o /tmp/all.png
still "$C"

start_stream
contains "the diagnosis" "$(senctl doctor "$(bus_of 1)-0036")" 'ok: it answers, and was not started'
refused 'stream 0 alone.*busy' senctl snap -o /tmp/none.png "$(bus_of 1)-0036"
equal "the camera that streams" "$(corners "$(settled)")" "$C"
stop_stream
