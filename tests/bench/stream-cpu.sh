#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The instructions that make colour of one 1080p frame of the IMX317, beside libcamera's software ISP.
# The guest has one CPU, so a program's time is that of its own instructions, the kernel's included.
# board: imx317
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# cmdline: maxcpus=1
# needs: libcamera-backport

. /tests/scenarios/bench.sh
. /tests/scenarios/borrowed.sh

udev_has_seen_all
senctl tuning >/dev/null

ours() {
	set_size 1932 1094
	command time -f '%U %S' -o /tmp/time senctl stream --count "$1" >/dev/null
}

peer() {
	command time -f '%U %S' -o /tmp/time cam -c 1 -s width=1920,height=1080 "-C$1" >/tmp/said 2>&1
	contains "its input" "$(cat /tmp/said)" 'Input 1932x1094' >&2
}

# The difference between a long and a short run leaves the start out.
for side in ours peer; do
	$side 10
	short=$(tr ' ' + </tmp/time)
	$side 70
	figure stream-cpu "($(tr ' ' + </tmp/time) - ($short)) * 1e9 / 60"
done
