#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Two sensors share a reset line. Both bind, and using one does not disturb the other's stream.
# board: sensor-pair
# tier: 3 debug

. /tests/scenarios/gmsl.sh

# beside RUNNING OTHER: the second node's sensor is used and goes idle while the first streams.
beside() {
	capture "$1"
	sees "$2"
	sleep 2
	flowing "$1"
	unbroken "$1"
	release "$1"
	sleep 2
	equal "the line when both are idle" "$(chip reset)" 0
	all_off
}

v4l2-ctl -d "$(media-ctl -d platform:csib -e 'imx317 0-001a')" --set-subdev-fmt width=1932,height=1094 >/dev/null
sleep 2
echo >$SIM/log
beside 0 1
beside 1 0
equal "the times that a chip left reset without its supplies or its clock" "$(awk '
	$3 ~ /^(avdd|clock)$/ { level[$2 " " $3] = $4 }
	$3 == "reset" && $4 == 1 {
		releases++
		bad += !level[$2 " clock"] || $2 == "chip" && !level["chip avdd"]
	}
	END { print bad " of " releases }' $SIM/log)" "0 of 4"

# The other's frame starts must not hide a reset.
capture 0 1
order chipb reset
sleep 2
flowing 0 1
unbroken 0
release 0 1

# One can leave and come back under the other's stream.
capture 1
unbind os05a10 0-0036
equal "the supplies of the one that has left" "$(chip avdd)" 0
bind os05a10 0-0036
sees 0
unbroken 1
release 1
unbind imx317 0-001a
sees 0
faultless chip chipb
