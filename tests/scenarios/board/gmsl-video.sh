# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Video through serializer and deserializer, and each way to get it wrong.
# board: gmsl
# load: no
# dts: #include "stand-in.dtsi"
# dts: &csi_in { link-frequencies = /bits/ 64 <750000000>; };
# dts: &chip_out { data-lanes = <2 3 1 4>; lane-polarities = <1 0 1 0 0>; };
# dts: &cam0 { data-lanes = <2 1 3 4>; lane-polarities = <0 0 0 0 1>; };
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/os05a10.sh
. /tests/fixtures/board/os05a10.sh

target=0x29

# Prints how many frames start on port A, and how many finish, for each of sensor A's.
flowing() {
	usleep 100000
	cat imager0/state chip/state >/tmp/before
	sleep 1
	cat imager0/state chip/state | awk '
		NR == FNR { count[$1] -= $2; next }
		{ count[$1] += $2 }
		END {
			printf "%.0f %.0f", count["output0_started"] / count["frames"],
				count["output0_finished"] / count["frames"]
		}' /tmp/before -
}

# wrong ADDRESS SETTINGS REPAIR OUTCOME [CHIP VIOLATION]
wrong() {
	on 0 "$1" "$2"
	counted "$4"
	on 0 "$1" "$3"
	[ $# -eq 4 ] || broke "$5" "$6"
}

expect 0x3007 288 216
power_up cam0 cam1 cam2 cam3
at 0x40 03f0=59 0003=03 0006=20 02be=90 0302=10 0383=00
on 0 0x40 0333=01 0334=20
put 0003=aa 00f4=01 08a3=d2 08a5=28
put 090b=07 090d=00,00,01,01,2b,2b 092d=15
put 094b=07 094d=00,40,01,41,2b,6b 096d=15
put 098b=07 098d=00,80,01,81,2b,ab 09ad=15
put 09cb=07 09cd=00,c0,01,c1,2b,eb 09ed=15
at 0x36 "$COMMON" "$PICTURE" "$LINEAR" 4800=40 3808=01,20,00,d8
equal "video lock before the sensor runs" "$(peek 0x29 01dc)" 0x00
on 0 0x36 0100=01
shows_card -d /dev/video0
equal "pixel clock, video lock and PLL locks" \
	"$(peek 0x40 0112) $(peek 0x29 01dc) $(peek 0x29 0108) $(peek 0x29 0400)" "0x82 0x01 0x60 0xf0"
before=$(peek 0x29 08d0)
usleep 40000
[ "$(peek 0x29 08d0)" != "$before" ] || fail "the packet counter stands still"
shows chip violations 0
shows cam0 violations 0

wrong 0x40 0331=11 0331=30 "" cam0 "0x0331: not the sensor's lane count"
wrong 0x40 0333=04 0333=01 "" cam0 "0x0332: lane map or polarity is not the wiring's"
wrong 0x40 0334=00 0334=20 "" cam0 "0x0332: lane map or polarity is not the wiring's"
wrong 0x40 0383=80 0383=00 "" chip "tunnel mode at one end only"
wrong 0x40 0302=00 0302=10 "" cam0 "0x0302: regulator not set"
wrong 0x40 0318=5e 0318=6b ""
wrong 0x40 005b=01 005b=02 ""
wrong 0x29 040b=00 040b=02 ""
wrong 0x29 1d00=f4 1d00=f5 ""
wrong 0x29 08a2=e4 08a2=f4 bad_lanes
wrong 0x29 08a3=e4 08a3=d2 bad_lanes
wrong 0x29 08a5=08 08a5=28 bad_lanes
wrong 0x29 08a5=22 08a5=28 bad_lanes
wrong 0x29 094a=a0 094a=c0 bad_lanes
wrong 0x29 0418=2e 0418=2f bad_rate
wrong 0x29 0912=2c 0912=2b bad_type
wrong 0x29 0418=30 0418=2f "" chip "0x0943: no deskew above 1500 Mb/s"
wrong 0x29 08a0=01 08a0=04 "" chip "0x094a: more lanes than the port has"
wrong 0x29 090b=06 090b=07 "" chip "frame start is not mapped with its pixels"
wrong 0x29 090b=05 090b=07 incomplete chip "frame end is not mapped with its pixels"
wrong 0x29 092d=00 092d=15 "" chip "video mapped to a controller without PHYs"
counted delivered

tell cam0 fault input
usleep 50000
shows cam0 pixel_clock 0
tell cam0 fault output
usleep 50000
shows cam0 pixel_clock 1
shows chip link0_video_lock 0
tell cam0 fault none
tell chip link 0 stale
counted incomplete
equal "the CRC error" "$(peek 0x29 0100)" 0x80
put 0018=01
counted delivered

# Changes to other pipes cost nothing, and one to the running pipe costs a frame.
frames measure --count 0 >/dev/null &
usleep 500000
echo >csi/video0
put 00f4=0f 0953=12,52 0018=02
usleep 200000
equal "frames lost to other pipes" "$(field csi/video0 incomplete)" 0
put 0913=12
usleep 200000
equal "frames lost to a live change" "$(field csi/video0 incomplete)" 1
kill $!

# Four cameras at full size need 8064 Mb/s.
put 0003=aa 0943=80 0418=35
at 0x36 0100=00 3808=0a,80,07,98 0100=01
equal "frames at 8400 Mb/s" "$(flowing)" "4 4"
shows chip violations 0
on 2 0x36 0100=00 4800=60 0100=01
equal "frames with a non-continuous clock on a MAX9295A" "$(flowing)" "3 3"
on 2 0x36 0100=00 4800=40 0100=01
broke cam2 "0x0330: a non-continuous clock"
put 0003=aa
at 0x36 0100=00 0100=01
put 0418=34
equal "frames at 8000 Mb/s" "$(flowing)" "4 0"
equal "the overflow flags" "$(peek 0x29 040a)" 0x0f
put 0418=35 094d=00,00,01,01,2b,2b
equal "frames with two cameras on one channel" "$(flowing)" "4 2"
put 00f4=01
broke chip "two frames at once on one virtual channel"

# HDR needs 4032 Mb/s.
on 0 0x36 0103=01 "$COMMON" "$PICTURE" "$HDR" 0100=01
equal "long exposures on a 6 Gb/s link" "$(flowing)" "1 1"
at 0x40 0001=04
put 0010=21 0018=01
equal "long exposures on a 3 Gb/s link" "$(flowing)" "1 0"
broke cam0 "more video than the link carries"
