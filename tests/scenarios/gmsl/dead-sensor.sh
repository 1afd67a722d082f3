#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A camera whose link locks but whose sensor is dead keeps the receiver from nothing.
# board: gmsl
# load: no
# tier: 3 debug

. /tests/scenarios/gmsl.sh

rebind_receiver() {
	echo csi >/sys/bus/platform/drivers/sim-csi/unbind
	echo csi >/sys/bus/platform/drivers/sim-csi/bind
}

echo 1 >$SIM/imager1/unplug
echo 1 >$SIM/cam3/unplug
load
equal "the stage that fails" "$(link_status 1 fails_at)" sensor
sees 0 2

# It can be mended and bound by hand, and another camera can come late. The receiver
# warns if either completes it again.
echo 0 >$SIM/imager1/unplug
bind os05a10 "$(bus_of 1)-0036"
echo 0 >$SIM/cam3/unplug
sleep 1
sees 1 3
use_sensor 3
equal "the late sensor's exposure" "$(ctrl exposure)" 750

# A receiver that is bound anew completes too, with a sensor that has lost its driver since.
unbind os05a10 "$(bus_of 2)-0036"
rebind_receiver
sees 0 1 3
bind os05a10 "$(bus_of 2)-0036"
sees 2
rebind_receiver
sees 0 1 2 3
