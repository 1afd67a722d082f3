#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A transfer is tried three times, and then its error reaches the caller.
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 debug

. /tests/scenarios/recovery.sh

fault() {
	echo >$SIM/i2c0/stats
	echo "$@" >$SIM/i2c0/fault
}

checked() {
	[ "$(sim i2c0/stats transfers)" -ge 3 ]
}

# The driver reads three registers of a streaming chip once a second, which would use the fault up.
fail_next_write() {
	fault none
	within 2 "the driver's check of the chip" checked
	fault nack 1 2
}

for kind in nack timeout; do
	fault $kind 40 1
	shows_card
	equal "the faults that struck" "$(sim i2c0/stats injected)" 2

	fault $kind 40 1000
	refused 'No such device or address|timed out' frames measure
	equal "the attempts" "$(sim i2c0/stats injected)" 3
	fault none
	idle
done

start_stream
fail_next_write
refused 'No such device or address' set_ctrl exposure=1500
equal "the exposure after the failure" "$(ctrl exposure)" 750
fail_next_write
refused 'does not answer' cmd set 0 gain 2000
equal "the gain after the failure" "$(ctrl analogue_gain)" 128
set_ctrl exposure=1500
near "the level" "$(settled level)" 402 2

# What has failed does not count as written.
fail_next_write
refused 'No such device or address' set_ctrl exposure=750
set_ctrl exposure=750
near "the level after the same request again" "$(settled level)" 201 2

# A chip that will not stop is switched off all the same.
fail_next_write
stop_stream
idle
all_off
shows_card
