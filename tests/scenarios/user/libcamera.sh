#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Debian's libcamera lists the OS05A10, and captures from it.
# needs: libcamera
# dts: &csi { sim,driver-name = "sun6i-csi"; }; &csi_in { sim,streams = <1>; };
# tier: 3 release

. /tests/scenarios/exposure.sh

udev_has_seen_all
list=$(cam -l 2>&1)
contains "the list" "$list" "1: .*'os05a10'.*camera@36"
lacks "the list" "$list" 'needs to be fixed|Mandatory|Recommended'
cam -c 1 -s role=raw,pixelformat=SBGGR10,width=2592,height=1944 -C3 -F/tmp/frame#.raw
set -- /tmp/frame*.raw
equal "the frames" $# 3
contains "the last" "$(frames picture --raw 2592x1944 "$3")" 'tl=red tr=green bl=blue br=grey'
faultless chip
