#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Plain snap writes what it can capture, and names the cameras that gave nothing.
# board: gmsl
# dts: &csi_in { sim,streams = <1>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

snap() {
	senctl snap --width 160 --skip 1 --timeout-ms 300 "$@"
}

sleep 1
use_sensor 2
set_ctrl horizontal_flip=1
equal "the cameras captured" "$(snap -o /tmp/four.png | grep -c 'from /dev/video0')" 4
snap -o /tmp/three.png 1-0036 3-0036 4-0036
snap -o /tmp/swapped.png 3-0036 1-0036 4-0036
! cmp -s /tmp/three.png /tmp/swapped.png || fail "the mosaic has one camera's picture twice"

echo 1 >$SIM/cam1/unplug
sleep 1
refused 'no picture from 2-0036' snap -o /tmp/partial.png
cmp /tmp/partial.png /tmp/three.png || fail "the mosaic is not that of the other three"

# One camera gives no frames, and one cannot start.
order cam0 fault input
echo 1 >$SIM/cam3/unplug
sleep 1
status=0
report=$(snap --json -o /tmp/last.png) || status=$?
equal "the exit status" $status 1
equal "the cameras in the report" "$(echo "$report" | grep -oE 'captures|failures|.-0036' | xargs)" \
	"captures 3-0036 failures 1-0036 2-0036 4-0036"
equal "the last camera's picture" "$(corners "$(frames picture /tmp/last.png)")" 'green red grey blue'

echo 1 >$SIM/cam2/unplug
sleep 1
refused 'no picture from 4-0036' snap -o /tmp/none.png
[ ! -e /tmp/none.png ] || fail "a failure left a file"
