#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver such as the White Hawk's starts stream 0 alone, and sorts the channels itself.
# board: gmsl
# dts: &csi { sim,only-stream-0; };
# dts: &deser { maxim,stream-0 = "all"; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

running() {
	for link in 0 1 2 3; do sim "imager$link/state" streaming; done | xargs
}

use_sensor 2
set_ctrl exposure=1500
capture 0 1 2 3
equal "the levels" "$(for node in 0 1 2 3; do latest $node level; done | xargs)" "201 201 403 201"
release 0 1 2 3
equal "the cameras after the stream" "$(running)" "0 0 0 0"

# Link A may be empty.
echo 1 >$SIM/cam0/unplug
sleep 1
sees 3
echo 0 >$SIM/cam0/unplug
sleep 1

SUBDEV=$(deserializer)
equal "the mode from the device tree" "$(ctrl stream_0_mode)" 2
set_ctrl stream_0_mode=0
capture 0
equal "the cameras without that mode" "$(running)" "1 0 0 0"
faultless chip
