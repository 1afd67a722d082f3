#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Two sensors of a synchronised pair take their frame starts from one line.
# board: sensor-pair
# tier: 3 release

. /tests/scenarios/gmsl.sh

count() {
	column vd_count dbg "$1" 0x1
}

v4l2-ctl -d "$(media-ctl -d platform:csib -e 'imx317 0-001a')" --set-subdev-fmt width=1932,height=1094 >/dev/null
capture 0
equal "the idle sensor's frame starts" "$(count 1)" 0
capture 1
first=$(count 0) second=$(count 1)
sleep 1
near "the first one's in a second" $(($(count 0) - first)) 30 2
near "the second one's" $(($(count 1) - second)) 30 2

release 1
first=$(count 0)
sleep 1
near "the first one's after the second has stopped" $(($(count 0) - first)) 30 2
release 0
lacks "the interrupts when both are idle" "$(cat /proc/interrupts)" ' 0-00'
