#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A request is sent in its own frame, and its gain in one transfer right after the next VD. It blocks
# neither its caller nor the bus.
# board: imx317
# tier: 1 release

. /tests/scenarios/camera.sh

# Frames of 400 ms leave a script the time to act between two VDs.
cmd power 0 on
cmd chgmode 0 1 250

# after_vd MS: waits until that long after a frame start.
after_vd() {
	local frames
	frames=$(chip frames)
	while [ "$(chip frames)" = "$frames" ]; do
		usleep 5000
	done
	usleep $(($1 * 1000))
}

# events: prints the log's frame starts and writes; a write with its transfer's place.
events() {
	awk '$3 == "frame" { printf "VD " }
		$3 == "write" { printf "%s%s%s ", $4 == transfer ? "+" : "", $8, $9; transfer = $4 }' $SIM/log
}

after_vd 100
echo >$SIM/log
cmd set 0 expt 5000 gain 32000
equal "the batches that wait" "$(status pending)" 1
i2ctransfer -y 0 w2@0x50 0x77 0x77
sleep 1
contains "the order of events" "$(events)" '^300c 7777 VD 300a \+3012 '
between "the microseconds from VD to a batch" "$(awk '
	$3 == "frame" { vd = $1 }
	$3 == "write" && $9 == "0a" { print int(($1 - vd) / 1000) }' $SIM/log)" 0 200
equal "the batches sent" "$(status sent) $(status pending)" "2 0"

# However many requests come in a frame, the queue holds the newest alone.
after_vd 30
echo >$SIM/log
for gain in 1000 2000 3000 4000 5000 6000 7000 8000; do
	echo "set 0 gain $gain" >/proc/ctl_sen/cmd
done
sleep 2
equal "the gain writes" "$(bus_writes | xargs)" "30 0a 00 07 30 12 00"

# A direct write is not overwritten by a batch that was queued before it.
after_vd 30
cmd set 0 gain 2000
cmd w_reg 0 0x300a 2 0x23 0x01
sleep 2
equal "the gain code" "$(chip analog_gain)" $((0x123))
faultless chip
