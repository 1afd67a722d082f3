#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The first stream-on gets the other cameras ready, and a link in reset holds up only its own.
# board: gmsl
# tier: 3 debug

. /tests/scenarios/gmsl.sh

# awake: prints the runtime PM status of the four sensors.
awake() {
	for link in 0 1 2 3; do
		cat "/sys/bus/i2c/devices/$(bus_of $link)-0036/power/runtime_status"
	done | xargs
}

# becomes WHAT STATUS
becomes() {
	for _ in $(seq 200); do
		[ "$(awake)" != "$2" ] || break
		usleep 30000
	done
	equal "$1" "$(awake)" "$2"
}

becomes "the sensors at first" "suspended suspended suspended suspended"
echo >$SIM/log
capture 0
equal "the links that were reset" "$(grep -o 'link._lock 0' $SIM/log | sort | xargs)" \
	"link1_lock 0 link2_lock 0 link3_lock 0"
equal "the times at which they were" "$(awk '/link._lock 0/ { print $1 }' $SIM/log | sort -u | wc -l)" 1
becomes "the sensors that nobody starts" "active suspended suspended suspended"
equal "their pipes" "$(bits chip 00f4 0x0f)" 0x01

# While link B trains, camera A takes a new exposure and camera C answers.
order chip link 1 lock_ms 1500
cmd power 3 on
frames measure -d /dev/video1 --timeout-ms 5000 >/tmp/late &
until [ "$(chip link1_lock)" = 0 ]; do
	usleep 5000
done
equal "a read of camera C" "$(i2ctransfer -f -y "$(bus_of 2)" w2@0x36 0x30 0x0a r3)" "0x53 0x05 0x41"
use_sensor 0
set_ctrl exposure=1500
flowing 0
equal "camera A's level, and link B's lock" "$(latest 0 level) $(chip link1_lock)" "403 0"
wait $!
contains "camera B's frame" "$(cat /tmp/late)" "$CARD"
unbroken 0
release 0
cmd power 3 off
order chip link 1 lock_ms 45

# A sensor that fails in the background spoils no other start, and fails its own.
becomes "the sensors at last" "suspended suspended suspended suspended"
echo "reset 0" >$SIM/imager2/force
capture 0
refused 'No such device or address' frames measure -d /dev/video2
echo "reset free" >$SIM/imager2/force
sees 1 3
sleep 1
sees 2
release 0
faultless chip
