#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl tuning writes the sensor's black level under libcamera's name for it, and replaces only its own files.
# board: made-up
# load: no
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# tier: 1 release

. /tests/scenarios/described.sh

build $SENSORS/made-up.toml
load
equal "the name and the gain's range" "$(cat /sys/bus/i2c/devices/0-0020/video4linux/*/name) $(ctrl analogue_gain min) $(ctrl analogue_gain max)" \
	"ov64a40 0-0020 128 3072"
equal "the margin" $((480 + $(ctrl vertical_blanking) - $(ctrl exposure max))) 32
start_stream
set_ctrl analogue_gain=576
wait_frames 3
near "the gain for 576" "$(chip gain)" 4500 18
stop_stream

cd /etc || exit
mkdir -p libcamera/ipa/rkisp1
echo 'version: 1' >libcamera/ipa/rkisp1/ov64a40.yaml
contains "the warning" "$(senctl tuning 2>&1)" 'rkisp1/ov64a40.yaml: it is kept'
cd libcamera/ipa || exit
equal "the files with its black level" "$(grep -rlw 2048 . | sort | xargs)" \
	"./rpi/pisp/ov64a40.json ./rpi/vc4/ov64a40.json ./simple/ov64a40.yaml ./softisp/ov64a40.yaml"
sed -i 's/2048/2049/' rpi/vc4/ov64a40.json
senctl tuning --black 50 >/dev/null 2>&1
equal "those that a second run replaces" "$(grep -rlw 3200 . | sort | xargs)" \
	"./rpi/pisp/ov64a40.json ./simple/ov64a40.yaml ./softisp/ov64a40.yaml"
equal "the others" "$(cat rkisp1/*) $(grep -c 2049 rpi/vc4/*)" "version: 1 1"
