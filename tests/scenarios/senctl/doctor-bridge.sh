#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each fault of the bridge and of its source gets its own diagnosis.
# board: lt7911uxe
# tier: 3 release

. /tests/scenarios/doctor.sh
. /tests/scenarios/bridge.sh

healthy '1920x1080 BGR3 at 60.00 frames/s'
change cable out
diagnosed 'signal: there is no signal'
change cable in
change timing 0 2200 1125 1920 1080
diagnosed 'signal: .*not stable'
change mode 2160p60
diagnosed 'signal: .*not supported'
change mode 720p60
change ports 2
diagnosed 'signal: .*not supported'
change ports 1
healthy '1280x720'

change cable out
order chip hdr_ms 0
order chip hdr on
change cable in
diagnosed 'signal: HDR metadata hides'

unbind lt7911uxe 0-0043
order chip firmware blank
bind lt7911uxe 0-0043
diagnosed 'firmware: .*blank'
unbind lt7911uxe 0-0043
order chip id 0x1234
refused 'No such device' bind lt7911uxe 0-0043
diagnosed 'id: '
