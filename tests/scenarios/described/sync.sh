#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A follower starts each frame with its leader, and a sensor that waits for rare triggers is left alone.
# board: made-up-three
# load: no
# dts: &sensor { ctl-sen,sync-mode = "leader"; }; &sensorb { ctl-sen,sync-mode = "follower"; };
# tier: 2 debug

. /tests/scenarios/described.sh

build $SENSORS/made-up.toml
load
for media in /dev/media?; do
	for address in 20 21 22; do
		! media-ctl -d "$media" -p | grep -q "0-00$address" ||
			media-ctl -d "$media" -p | grep -o '/dev/v[a-z4-]*[0-9]' | sort >/tmp/nodes$address
	done
done
video() { tail -n 1 "/tmp/nodes$1"; }
health() { grep -E '^(state.losses|state.restarts|vd.timeouts) ' "/proc/ctl_sen/status/0-00$1" | cut -d' ' -f2 | xargs; }

# The follower waits for its leader for longer than any time-out.
frames measure -d "$(video 21)" --black 32 --count 20 --timeout-ms 9000 >/tmp/follower &
sleep 4
equal "the follower's frames without a leader" "$(sim chipb/state frames)" 0
echo >$SIM/log
frames measure -d "$(video 20)" --count 25 >/tmp/leader
wait $!
equal "the roles" "$(chip role) $(sim chipb/state role)" "1 2"
equal "the follower's whole frames" "$(grep -c "$CARD" /tmp/follower)" 20
equal "those that did not start with one of the leader's" "$(awk '$3 == "frame" && $2 == "chip" { last = $1 }
	$3 == "frame" && $2 == "chipb" { count++; apart += $1 - last > 1000 } END { print (count < 20 ? "few" : apart + 0) }' $SIM/log)" 0

SUBDEV=$(head -n 1 /tmp/nodes22)
set_ctrl sync_mode=3
refused 'fault at sync' senctl doctor 0-0022
order pulse period_us 5000000
start_stream -d "$(video 22)" --timeout-ms 9000
sleep 1
set_ctrl exposure=100
equal "an exposure that is set between two triggers" "$(sim chipc/registers 0025)" 64
wait_frames 2
near "the period of the triggers" "$(sim chipc/state period_us)" 5000000 1
stop_stream
equal "the recoveries and time-outs" "$(health 21), $(health 22)" "0 0 0, 0 0 0"
faultless chip chipb chipc
