#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A deserializer without cameras is the sensor that Rockchip's receiver looks for.
# board: max96712
# receiver: rockchip-bsp
# tier: 3 release

. /tests/scenarios/camera.sh

contains "the pattern" "$(frames measure --skip 1)" 'period_us=3300. size=1920x1080 fourcc=BGR3 whole=1'
faultless chip
