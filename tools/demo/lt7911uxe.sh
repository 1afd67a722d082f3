#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: lt7911uxe

set -e
v4l2-ctl -d /dev/v4l-subdev0 --query-dv-timings
v4l2-ctl --stream-mmap --stream-skip=2 --stream-count=1 --stream-to=/tmp/frame
echo dbg 0 0x1 >/proc/ctl_sen/cmd
sed -n '/BRIDGE/,$p' /proc/ctl_sen/cmd
senctl snap --width 896 -o /out/lt7911uxe.png
