#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each mode takes the first listed link frequency that carries it.
# dts: &sensor_out { link-frequencies = /bits/ 64 <544000000 752000000>; };
# tier: 3 release

. /tests/scenarios/camera.sh

equal "mode 1's data rate" "$(column dt_rate get 0 speed 1)" 217600000
equal "mode 2's data rate" "$(column dt_rate get 0 speed 2)" 300800000
for hdr in 0 1 0; do
	set_ctrl hdr_sensor_mode=$hdr
	equal "the link frequency's index" "$(ctrl link_frequency)" $hdr
	shows_card
done
faultless chip
