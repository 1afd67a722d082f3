#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With cameras wired, a pattern takes the place of the first stream.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

SUBDEV=$(deserializer)
set_ctrl test_pattern=1
contains "the pattern" "$(frames measure --skip 1)" 'size=1920x1080 fourcc=BGR3 whole=1'
refused 'Broken pipe' frames measure -d /dev/video1
set_ctrl test_pattern=0
capture 0
refused busy set_ctrl test_pattern=2
unbroken 0
faultless chip
