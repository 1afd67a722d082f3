#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: os05a10
# receiver: unicam

set -e
# Mainline's receivers need their formats set, which this does.
senctl doctor
v4l2-ctl --get-fmt-video --stream-mmap --stream-skip=2 --stream-count=1 --stream-to=/tmp/frame
echo dbg 0 0x5 >/proc/ctl_sen/cmd
cat /proc/ctl_sen/cmd
senctl snap --width 896 -o /out/os05a10.png

# The light falls to a twelfth, and the clip shows the exposure making up for that.
echo light 8 >/sys/kernel/debug/sim/chip/control
v4l2-ctl -d "$(media-ctl -e 'os05a10 0-0036')" --set-ctrl sensor_mode=9
senctl stream --half --count 30 >/out/os05a10.y4m
