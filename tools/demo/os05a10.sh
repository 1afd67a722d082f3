#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: os05a10

set -e
v4l2-ctl --get-fmt-video --stream-mmap --stream-skip=2 --stream-count=1 --stream-to=/tmp/frame
echo dbg 0 0x5 >/proc/ctl_sen/cmd
cat /proc/ctl_sen/cmd
frames png --size 2688x1946 --fourcc BA10 /tmp/frame /out/os05a10.png
