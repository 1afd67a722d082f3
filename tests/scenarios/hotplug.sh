# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Cameras that come and go while the others stream.

. /tests/scenarios/gmsl.sh

echo 1 >$SIM/cam1/unplug
load
contains "the kernel log" "$(dmesg)" 'link B: no lock yet'
if kernel_has_streams; then
	refused 'Link has been severed' frames measure -d /dev/video1
else
	# All cameras start together, and the receiver does not say which one it wants.
	refused 'no frame' frames measure -d /dev/video1 --timeout-ms 500
fi
capture 0 2 3
use_sensor 2
set_ctrl exposure=1500

echo 0 >$SIM/cam1/unplug
sleep 1
capture 1

for loss in unplug power_loss; do
	echo 1 >$SIM/cam2/$loss
	usleep 500000
	equal "the stage that fails after $loss" "$(link_status 2 fails_at)" lock
	echo 0 >$SIM/cam2/$loss
	flowing 2
	contains "the frame after $loss" "$(tail -n 1 /tmp/video2)" "$CARD level=403"
done

# Two at once are both at the power-up address.
unbroken 3
for state in 1 0; do
	echo $state >$SIM/cam2/power_loss
	echo $state >$SIM/cam3/power_loss
	usleep 20000
done
flowing 2 3
flowing 2 3
equal "the levels" "$(latest 2 level) $(latest 3 level)" "403 201"

# The serializer falls back to its power-up address, with and without dropping its link.
for fall in reset forget; do
	arrivals=$(link_status 3 arrivals)
	echo >$SIM/log
	order cam3 $fall
	sleep 2
	contains "the order of the pipe's switch and the new address" "$(awk '$3 == "write" && NF > 9 {
		if ($5 $8 $9 == "0x2900f4") print "pipe"; if ($5 $8 $9 == "0x400000") print "address" }' $SIM/log |
		xargs)" '^pipe address'
	equal "the arrivals after $fall" "$(link_status 3 arrivals)" $((arrivals + 1))
	flowing 3
	contains "the frame after $fall" "$(tail -n 1 /tmp/video3)" "$CARD"
done

unbroken 0 1
faultless chip
