#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl links shows each link's errors, an ill pipe gets one reset, and a high burst a warning.
# board: gmsl gmsl-max96724
# dts: &sensor0_out { link-frequencies = /bits/ 64 <544000000>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

# counts KEY: prints that value of all four links.
counts() {
	senctl links --json | sed -n "s/^ *\"$1\": \([^,]*\),*/\1/p" | xargs
}

capture 0 1
order chip link 1 errors 3 5
order chip link 2 line_fault 6
equal "the decode errors" "$(counts decode_errors)" "0 3 0 0"
equal "the idle errors, which reading has not cleared" "$(counts idle_errors)" "0 5 0 0"
equal "the line faults" "$(counts line_fault)" "2 2 6 2"
order chip link 1 line_fault 3
equal "their names" "$(counts line)" "normal open unknown normal"
equal "the links with video" "$(counts video)" "true true false false"
equal "the looks at link B" "$(senctl links --count 3 --interval 10 | grep -c '^0-0029 *B *streaming *6 *3 *5 ')" 3

equal "the bursts that fit" "$(each bursts cam0)" 0
none_of 'link A: a burst' dmesg
contains "the log" "$(dmesg)" 'link B: a burst of 5760 Mbit/s at a pixel clock of 288 MHz'

order chip link 1 stale
sleep 4
equal "the resets of ill pipes" "$(counts pipe_resets)" "0 1 0 0"
flowing 1
contains "the frame after the reset" "$(tail -n 1 /tmp/video1)" "$CARD"
resets=$(links resets)
order chip link 1 pipe_errors
sleep 4
equal "the resets once that has not helped" "$(links resets)" "$resets"
unbroken 0
release 0 1

said=$(senctl doctor "$(bus_of 0)-0036" "$(bus_of 1)-0036")
equal "the doctor's warnings" "$(echo "$said" | grep -c 'warning: its burst of 5760 Mbit/s')" 1
echo 1 >$SIM/cam3/unplug
refused 'D *no lock' senctl links
faultless chip
