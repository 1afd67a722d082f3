#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The MAX96724's own rules, doubling, padding, embedded data and tunnel mode, set up by hand.
# board: gmsl-max96724
# load: no
# dts: #include "stand-in.dtsi"
# dts: &csi_in { link-frequencies = /bits/ 64 <750000000>; };
# dts: &imager0 { sim,embedded-rows = <2>; };
# dts: &cam1 { sim,model = "max96717f"; };
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/os05a10.sh
. /tests/fixtures/board/os05a10.sh

target=0x29

# spoils ADDRESS SETTING REPAIR OUTCOME CHIP VIOLATION
spoils() {
	at "$1" "$2"
	counted "$4"
	at "$1" "$3"
	broke "$5" "$6"
}

power_up cam0 cam1
equal "the ID" "$(peek 0x29 000d)" 0xa2
put 0017=04
broke chip "0x0017: not a register of this part"
shows chip link0_lock 1 link1_lock 0
put 0010=12 0018=02
usleep 60000
shows chip link1_lock 1 link1_resets 1 link0_resets 0
on 1 0x40 0001=08
equal "the MAX96717F's ID" "$(peek 0x40 000d)" 0xc8
put 0010=22 0018=02
usleep 60000
shows chip link1_lock 0

tell chip link 3 line_fault 5
equal "a monitor that is off" "$(peek 0x29 00e2)" 0x00
put 00e0=08
equal "one that is on" "$(peek 0x29 00e2)" 0x50

expect 0x3007 288 216
on 0 0x40 03f0=59 0003=03 0006=20 02be=90 0302=10 0383=00 0318=6b 005b=01
put 00f4=11 090b=0f 090d=00,00,01,01,2b,2b,12,12 092d=55
at 0x36 "$COMMON" "$PICTURE" "$LINEAR" 3808=01,20,00,d8 0100=01
counted delivered
between "the bursts" "$(field cam0/state bursts)" 1 100
shows cam0 violations 0

spoils 0x29 0973=04 0973=00 incomplete chip "0x0973: doubling at one end only"
at 0x40 0313=04 031e=34
put 0973=04
counted delivered
spoils 0x40 031e=00 031e=34 incomplete cam0 "0x031e: not the width after doubling"
spoils 0x40 0319=52 0319=00 incomplete cam0 "0x0312: two widths in one pipe"

at 0x40 0313=00 0312=04 031e=2a 0110=00,10,00 0319=52
put 0973=10
counted delivered
spoils 0x40 0112=02 0112=00 incomplete cam0 "0x0112: padding with drift detection"
spoils 0x29 0973=00 0973=10 incomplete chip "0x0973: embedded data stays doubled"
expect 0x8001 288 2
capture 1
equal "the embedded data" "$(wc -c </tmp/frames) $(od -An -tx1 -j 286 -N 4 /tmp/frames | xargs)" "576 1e 1f 10 11"
put 090b=07
counted bad_size

spoils 0x29 0936=01 0936=00 "" chip "tunnel mode at one end only"
tell cam0 stale
at 0x40 0383=80
put 0936=01 0939=50
counted delivered
shows chip link0_route "tunnel to output0"

# A reset cures stale data only while the pipe is on.
tell chip link 0 stale
put 00f4=10 0018=01 00f4=11
counted incomplete
put 0018=01
tell chip link 0 pipe_errors
counted delivered
equal "the error flag" "$(peek 0x29 0100)" 0x80
put 0018=01
peek 0x29 0100 >/dev/null
counted delivered
equal "the flag after a reset" "$(peek 0x29 0100)" 0x00
