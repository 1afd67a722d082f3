#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With link A empty, an unpatched kernel captures whichever other link the user chooses.
# board: gmsl
# receiver: unicam rp1-cfe rkcif
# dts: &cam0 { status = "disabled"; }; &imager0 { status = "disabled"; };
# tier: 3 release

. /tests/scenarios/receiver.sh

for link in 1 2 3; do
	use_sensor $link
	set_ctrl exposure=$((500 * link))
done

use_source
wire_os05a10
for link in 3 1 2; do
	set_ctrl stream_0_link=$link
	frame=$(frames measure --skip 1)
	contains "the frame of link $link" "$frame" "$CARD"
	near "its level" "$(word level "$frame")" $((134 * link)) 2
done
all_taken
faultless chip
