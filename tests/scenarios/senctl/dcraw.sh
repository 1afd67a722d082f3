#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Debian's dcraw develops the test card from the DNG file of senctl snap.
# needs: dcraw
# tier: 3 release

. /tests/scenarios/camera.sh

set_size 1344 972
senctl snap --raw -o /tmp/raw.dng
dcraw -c -h -W -o 0 -r 1 1 1 1 /tmp/raw.dng | tail -n +4 >/tmp/rgb
contains "its picture" "$(frames picture --raw 672x486 --fourcc RGB3 /tmp/rgb)" 'tl=red tr=green bl=blue br=grey'
