# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# On an unpatched kernel, rp1-cfe captures either exposure of HDR.
# receiver: rp1-cfe
# tier: 3 release

. /tests/scenarios/receiver.sh

# shows CHOICE LEVEL: with that value of hdr_streams, stream 0 has that level.
shows() {
	local frame
	set_ctrl "hdr_streams=$1"
	frame=$(frames measure --skip 2)
	contains "the frame" "$frame" "$CARD"
	near "the level of choice $1" "$(word level "$frame")" "$2" 2
}

use_source
set_ctrl hdr_sensor_mode=1
set_ctrl exposure=1500,short_exposure=375
wire_os05a10
shows 3 100
shows 2 402
shows 1 100
shows 0 402
faultless chip
