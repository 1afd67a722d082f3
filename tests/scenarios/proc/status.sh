#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each device has a status file, with the values of `dbg` under keys.
# board: gmsl-eight
# tier: 3 release

. /tests/scenarios/gmsl.sh

# value DEVICE KEY
value() {
	sed -n "s/^$2 //p" "/proc/ctl_sen/status/$1"
}

sleep 2
equal "the files" "$(find /proc/ctl_sen/status -type f | wc -l)" 10
equal "the first line" "$(head -n 1 /proc/ctl_sen/status/8-0036)" "version 1"
equal "the keys that come twice" "$(cut -d' ' -f1 /proc/ctl_sen/status/0-0029 | sort | uniq -d)" ""
capture 0
reply=$(cmd get 1 fps)
equal "a sensor" "$(value 1-0036 state.output) $(value 1-0036 state.frame_us)" "RUNNING 33280"
equal "its link" "$(value 0-0029 link_a.video) $(value 0-0029 link_a.fails_at)" "on -"
equal "the tenth device" "$(value 8-0036 state.id) $(value 8-0036 state.powered)" "- no"
echo probe >/proc/ctl_sen/status/8-0036
refused 'Invalid argument' sh -c 'echo reset >/proc/ctl_sen/status/8-0036'
equal "the reply of the last command" "$(cat /proc/ctl_sen/cmd)" "$reply"

echo timeout 1 1000 >$SIM/i2c0/fault
equal "the error of a chip that cannot be read" "$(value 0-0029 error)" 110
echo none >$SIM/i2c0/fault
release 0
unbind max96712 0-002d
equal "the files after an unbind" "$(find /proc/ctl_sen/status -type f | wc -l)" 5
