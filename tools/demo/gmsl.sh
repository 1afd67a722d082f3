#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl

set -e
for camera in 0 1 2 3; do
	v4l2-ctl -d $camera --stream-mmap --stream-skip=2 --stream-count=1 --stream-to=/tmp/frame$camera &
done
wait
echo dbg 0 0x81 >/proc/ctl_sen/cmd
sed -n '/LINK_A/,$p' /proc/ctl_sen/cmd
frames png --mosaic --size 2688x1946 --fourcc BA10 /tmp/frame[0-3] /out/gmsl.png
