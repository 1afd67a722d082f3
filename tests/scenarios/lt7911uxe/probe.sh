#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The ID sequence always hands I2C control back, and odd firmware is survived.
# board: lt7911uxe
# load: no
# tier: 3 debug

. /tests/scenarios/bridge.sh

# control: prints the values written to 0xe0ee that arrived.
control() {
	awk '$3 == "write" && $6 == "ok" && $8 == "ee" { print $9 }' $SIM/log | xargs
}

rebind() {
	unbind lt7911uxe 0-0043
	echo >$SIM/log
	bind lt7911uxe 0-0043
}

order chip hdr_ms 0
order chip hdr on
load
equal "the control register" "$(control)" "01 00"
equal "the resets" "$(grep -c 'chip reset 1' $SIM/log)" 2
contains "the query when HDR is the first status" "$(query)" 'No locks available'
equal "the metadata" "$(ctrl hdr_eotf)" 2
change hdr off
equal "the timings once they show" "$(timings)" "1920 1080 2200 1125 148500000"

# The transfers are: control on, ID, control off, firmware, mailbox. Each fails all three attempts.
unbind lt7911uxe 0-0043
for step in 1 2 3 4 5; do
	for kind in nack timeout; do
		echo >$SIM/log
		echo $kind $step 2 >$SIM/i2c0/fault
		if bind lt7911uxe 0-0043 2>/dev/null; then
			contains "the step that patience after a reset, or a second round, rescued" $step '[134]'
			unbind lt7911uxe 0-0043
		fi
		contains "the control register after a $kind at $step" "$(control)" '00$'
		equal "the power" "$(chip powered)" 0
	done
done

order chip id 0x2102
echo >$SIM/log
refused 'No such device' bind lt7911uxe 0-0043
contains "the kernel log" "$(dmesg -c)" 'wrong chip ID 0x2102, expected 0x2204'
equal "the control register after a wrong ID" "$(control)" "01 00"
order chip id 0x2204

order chip firmware blank
bind lt7911uxe 0-0043
contains "the kernel log" "$(dmesg)" 'the firmware is blank'
contains "the query" "$(query)" 'Link has been severed'

order chip firmware free-running
rebind
for _ in 1 2; do
	contains "a frame from firmware that ignores the switch" "$(frames measure --skip 1)" 'whole=1 tl=red'
done
faultless chip
