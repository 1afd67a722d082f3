#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With the streams API, the user decides which camera is which stream.
# board: gmsl
# tier: 2 debug

. /tests/scenarios/gmsl.sh

use_sensor 3
set_ctrl exposure=1500
route '3/0->4/0[1],0/0->4/2[1],1/0->4/1[0]'
near "the level on video0" "$(frame level -d /dev/video0)" 403 2
near "the level on video2" "$(frame level -d /dev/video2)" 201 2
refused 'Invalid argument' frames measure -d /dev/video1

capture 2
equal "link A's route" "$(sim chip/state link0_route)" "vc0 0x2b to output0 vc1 0x2b"
refused 'busy' route '0/0->4/0[1]'
release 2
refused 'No such device or address' route '0/0->4/0[1],1/0->4/0[1]'

# A sensor's new format reaches the deserializer's sink, and a stream needs the two to agree.
set_size 2592 1944
contains "the new format" "$(frames measure)" "size=2592x1944 .*$CARD"
media-ctl -V "'max96712 0-0029':3/0 [fmt:SBGGR10_1X10/1344x972 field:none]"
refused 'Broken pipe' frames measure
media-ctl -V "'max96712 0-0029':3/0 [fmt:SBGGR10_1X10/2592x1944 field:none]"
contains "the format once they agree" "$(frames measure)" "size=2592x1944 .*$CARD"
faultless chip
