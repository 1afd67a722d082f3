#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Rockchip's receiver captures four cameras at once, each on the node of its link.
# board: gmsl
# receiver: rockchip-bsp
# tier: 2 debian-6.1
# tier: 3 debian-5.10

. /tests/scenarios/gmsl.sh

for link in 1 2 3; do
	use_sensor $link
	set_ctrl exposure=$((750 + 375 * link))
done
capture 0 1 2 3
flowing 0 1 2 3
equal "the levels" "$(for node in 0 1 2 3; do latest $node level; done | xargs)" "201 302 403 503"
unbroken 0 1 2 3
release 0 1 2 3
equal "the cameras after the stream" "$(each streaming imager0 imager1 imager2 imager3)" "0 0 0 0"

SUBDEV=$(deserializer)
equal "the mode and its default" "$(ctrl stream_0_mode) $(ctrl stream_0_mode default)" "2 2"
faultless chip
