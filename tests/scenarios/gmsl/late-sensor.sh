#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl
# The sensor behind link B is still starting when its link locks, and answers two seconds later.
# The link never drops. The camera must give pictures within ten more seconds, with no replug
# and no reload. (After realsenseai/realsense_mipi_platform_driver 463)
# load: no
# tier: 3 debug

. /tests/scenarios/gmsl.sh

# pictured NODE
pictured() {
	frames measure -d "/dev/video$1" --skip 1 >/tmp/said 2>&1 && grep -q "$CARD" /tmp/said
}

echo 1 >$SIM/imager1/unplug
load
sleep 2
echo 0 >$SIM/imager1/unplug
pictured 0 || fail "the control, a punctual sensor, gave: $(tail -n 1 /tmp/said)"

for second in $(seq 10); do
	sleep 1
	if pictured 1; then
		echo "ok: the late sensor gave a picture after $second s"
		exit 0
	fi
done
stage=$(link_status 1 fails_at)

# The control: the same sensor works after a replug.
echo 1 >$SIM/cam1/unplug
sleep 1
echo 0 >$SIM/cam1/unplug
sleep 2
pictured 1 || fail "the control, a replug, gave: $(tail -n 1 /tmp/said)"
fail "10 s after the sensor began to answer, link B still failed at '$stage'; only a replug brought it up"
