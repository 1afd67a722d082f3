#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The stage of a failed probe is data that outlasts the kernel log, and goes when a probe works.
# board: os05a10
# load: no
# tier: 3 debug

. /tests/scenarios/doctor.sh

failures() {
	cat /proc/ctl_sen/failures
}

echo "reset 0" >$SIM/chip/force
load
equal "the first line" "$(failures | head -n 1)" "version 1"
contains "the list" "$(failures)" "^0-0036 power .*no answer from the os05a10"
dmesg -c >/dev/null
diagnosed 'power: its probe failed: .*no answer'

# The probes that the module repeats say nothing in the log, and add no line.
sleep 4
equal "the lines" "$(failures | wc -l)" 2
diagnosed 'power: its probe failed: .*no answer'

echo "reset free" >$SIM/chip/force
sleep 10
equal "the list once the chip answers" "$(failures)" "version 1"
unbind os05a10 0-0036
diagnosed 'module: no driver has taken it'
