#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl sensor verify finds nothing wrong with the module's own drivers, in 30 seconds.
# board: os05a10 imx317
# tier: 3 release

. /tests/scenarios/camera.sh

said=$(timeout 30 senctl sensor verify)
for key in mode frame_length exposure gain gain.delay; do
	contains "the verdict" "$said" ": $key: ok"
done
