#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Presets, /proc, the group hold and recovery, with the firmware file of format 1.
# board: described
# load: no
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 debug

. /tests/scenarios/described.sh
. /tests/scenarios/steps.sh

cp $SENSORS/os05a10-1.sen /lib/firmware/camera.sen
printf '[MAP]\npath_1 = 1\n[PRESET]\nid_0_expt_time = 2500\nid_0_gain_ratio = 8000\n[DIRECTION]\nid_0_mirror = 1\n' >/tmp/presets.cfg
load sen_cfg_path=/tmp/presets.cfg
line=$(frames measure)
equal "the mirrored corners" "$(corners "$line")" "green red grey blue"
near "the level of the presets" "$(word level "$line")" 402 4
equal "the name and the vendor" "$(status name) $(status vendor)" "sen_os05a10 OMNIVISION"
contains "the subdevice" "$(cat /sys/class/video4linux/v4l-subdev0/name)" '^os05a10 0-0036$'
set_ctrl horizontal_flip=0

cmd power 0 on
cmd chgmode 0 1
cmd chgmode 0 5
equal "the mode after two changes" "$(ctrl sensor_mode) $(chip streaming)" "5 1"
cmd sleep 0
equal "the output in sleep" "$(chip streaming)" 0
cmd power 0 off

steps 300 --max-gap-us 50000
every_frame_right 300
contains "the log" "$(dmesg)" "no VD source: using the sensor's group hold"

start_stream
sleep 2
equal "the losses of a sensor that runs" "$(status losses)" 0
order chip reset
sleep 2
# Without a restart no frame comes, so this is checked before the wait for one.
equal "the losses after a reset" "$(status losses)" 1
contains "the frame after a restart" "$(settled)" "$CARD"
equal "the losses" "$(status losses)" 1
stop_stream
faultless chip
