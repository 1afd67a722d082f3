#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl
# dts: &sensor0_out { link-frequencies = /bits/ 64 <544000000>; };
# dts: &sensor1_out { link-frequencies = /bits/ 64 <544000000>; };
# dts: &sensor2_out { link-frequencies = /bits/ 64 <544000000>; };
# dts: &sensor3_out { link-frequencies = /bits/ 64 <544000000>; };

set -e
for camera in 0 1 2 3; do
	v4l2-ctl -d $camera --stream-mmap --stream-skip=2 --stream-count=1 --stream-to=/tmp/frame$camera &
done
wait
echo dbg 0 0x81 >/proc/ctl_sen/cmd
sed -n '/LINK_A/,$p' /proc/ctl_sen/cmd
senctl snap --width 896 -o /out/gmsl.png
