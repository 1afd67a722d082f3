#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every mode's crop lies inside crop_default, which libcamera takes for the active area.
# board: imx317 os05a10
# tier: 3 release

. /tests/scenarios/camera.sh

# edges TARGET: prints left, top, right and bottom.
edges() {
	v4l2-ctl -d $SUBDEV --get-subdev-selection "pad=0,target=$1" | tr -d , |
		awk '/Left/ { for (i = 1; i < NF; i++) at[$i] = $(i + 1)
			print at["Left"], at["Top"], at["Left"] + at["Width"], at["Top"] + at["Height"] }'
}

modes=$(sed -n 's/^link.modes //p' /proc/ctl_sen/status/* | sed 's/ or / /g')
for mode in $modes; do
	set_ctrl "sensor_mode=$mode"
	for pair in crop:crop_default crop_default:crop_bounds; do
		equal "in mode $mode, whether $pair nest" "$(echo "$(edges "${pair%:*}") $(edges "${pair#*:}")" |
			awk '{ print (NF == 8 && $1 >= $5 && $2 >= $6 && $3 <= $7 && $4 <= $8) }')" 1
	done
done
between "the last mode" "$mode" 6 99
