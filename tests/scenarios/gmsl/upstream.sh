#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A device tree in the shape of the maxim-serdes series gives all four cameras, on either output.
# board: gmsl-upstream
# tier: 3 debug

. /tests/scenarios/gmsl.sh

sleep 2
equal "the serializers" "$(each address cam0 cam1 cam2 cam3)" "0x44 0x45 0x46 0x47"
equal "the links' rates" "$(links gbps)" "6 3 6 6"
capture 0 1 2 3
unbroken 0 1 2 3
release 0 1 2 3
for link in 0 1 2 3; do
	contains "camera $link's translation" "$(grep slot $SIM/cam$link/state)" "0x5$((4 + link)) 0x36"
done

# Only the debug kernel has the streams API. The second output is the last pad.
if on_debug_kernel; then
	pad=$(media-ctl -p | awk '/^- entity/ { ours = / 0-0029 / }
		ours && /^\tpad[0-9]/ { pad = $1 } END { print pad }' | tr -dc 0-9)
	route "0/0->4/0[1],1/0->4/1[1],2/0->$pad/0[1],3/0->$pad/1[1]"
	capture 0 1 4 5
	unbroken 0 1 4 5
	equal "the outputs' rates" "$(chip output0_mbps) $(chip output1_mbps)" "2500 1500"
	release 0 1 4 5
fi
faultless chip cam0 cam1 cam2 cam3
