#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl sensor verify finds nothing wrong with a noisy sensor's driver or description, in 30 seconds a mode.
# board: os05a10 imx317 made-up
# load: no
# tier: 3 release

. /tests/scenarios/described.sh

build $SENSORS/made-up.toml
load
order chip noise 20
said=$(timeout 30 senctl sensor verify --mode "$(status cur_senmode)") || fail "$said"
for key in mode frame_length line_length exposure gain digital_gain gain.delay exposure.delay; do
	contains "the verdict" "$said" ": $key: ok"
done
# No public source gives the IMX317's black level.
[ "$BOARD" = imx317 ] || contains "the verdict" "$said" ': black_level: ok'
