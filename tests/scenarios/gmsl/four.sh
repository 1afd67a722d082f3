#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Four identical cameras stream at once, each with its own controls, and none disturbs another.
# board: gmsl
# tier: 1 release

. /tests/scenarios/gmsl.sh

echo >$SIM/log
sleep 2
echo >$SIM/i2c0/stats
sleep 5
equal "the transfers while idle" "$(sim i2c0/stats transfers)" 0

capture 0 1 2 3
use_sensor 2
set_ctrl exposure=1500
flowing 0 1 2 3
equal "the levels" "$(for node in 0 1 2 3; do latest $node level; done | xargs)" "201 201 403 201"
equal "the stages that fail" "$(for link in 0 1 2 3; do link_status $link fails_at; done | xargs)" "- - - -"

for _ in 1 2 3; do
	release 1
	flowing 0
	capture 1
done
unbroken 0 1 2 3

# Starting a camera beside others retrains its link. A register read meanwhile waits.
release 3
cmd power 4 on
order chip link 3 lock_ms 200
locks=$(sim chip/state link3_locks)
frames measure -d /dev/video3 >/tmp/restarted &
until [ "$(sim chip/state link3_lock)" = 0 ]; do
	[ ! -s /tmp/restarted ] || fail "the link was not retrained"
	usleep 5000
done
equal "a read during the reset" "$(i2ctransfer -f -y "$(bus_of 3)" w2@0x36 0x30 0x0a r3)" "0x53 0x05 0x41"
wait $!
equal "the link's resets" "$(sim chip/state link3_locks)" $((locks + 1))
contains "its frame" "$(cat /tmp/restarted)" "$CARD"
unbroken 0 1 2
release 0 1 2
equal "the output after the last stream" "$(sim chip/state csi_enabled)" 0
faultless chip cam0 cam1 cam2 cam3 imager0 imager1 imager2 imager3
