#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The bridge's YUV reaches a receiver that has its own code for it, and one that does not list it.
# board: lt7911uxe
# receiver: rockchip-bsp pi-os-unicam pi-os-cfe
# tier: 3 release

. /tests/scenarios/bridge.sh

SUBDEV=$(media-ctl -e 'lt7911uxe 0-0043')
change format yuv422-8
report=$(senctl doctor) || fail "$report"
contains "the doctor" "$report" ': ok: 1920x1080 UYVY '
shows_card

if [ "$RECEIVER" = rockchip-bsp ]; then
	contains "the format" "$(pad_format)" UYVY8_2X8
	contains "the entity" "$(media-ctl -p)" 'subtype Sensor'
	contains "the rate" "$(v4l2-ctl -d "$SUBDEV" --get-subdev-fps)" 'second: 60\.0'
else
	contains "the format" "$(pad_format)" UYVY8_1X16
	lacks "the graph" "$(media-ctl -p)" 'subtype Sensor'
fi
