#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Snap finds each camera's node, and carries a sensor's new format through the deserializer.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

use_sensor 2
set_size 2592 1944
contains "the report" "$(senctl snap 3-0036 -o /tmp/one.png)" '3-0036: 2592x1944 BG10 from /dev/video2'
contains "its picture" "$(frames picture /tmp/one.png)" "size=1296x972 .*tl=red tr=green bl=blue br=grey"

equal "the cameras of a mosaic" "$(senctl snap --width 400 -o /tmp/all.png | grep -c /dev/video)" 4
contains "the mosaic" "$(frames picture /tmp/all.png)" 'size=400x300'
refused 'no route to /dev/null' senctl snap 3-0036 --video /dev/null
refused 'cannot write /nowhere/a.png' senctl snap 3-0036 -o /nowhere/a.png
