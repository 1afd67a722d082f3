# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The LT7911UXE model's banks, mailbox, INT and output, through i2c-dev.
# board: lt7911uxe
# load: no
# dts: #include "stand-in.dtsi"
# dts: &csi_in { link-frequencies = /bits/ 64 <510500000>; };
# tier: 3 release

. /tests/scenarios/board.sh

# store OFFSET VALUE
store() {
	i2ctransfer -y 0 w2@0x43 "0x$1" "0x$2"
}

# fetch OFFSET [COUNT]
fetch() {
	i2ctransfer -y 0 w1@0x43 "0x$1" "r${2:-1}" | sed 's/0x//g'
}

# change WORD...: changes the source, and waits for the bridge to lock to it.
change() {
	tell chip "$@"
	usleep 300000
}

# pulses COUNT: that many must have begun since the last call.
pulses() {
	counted_pulses=$((${counted_pulses:-0} + $1))
	shows chip pulses "$counted_pulses"
}

# Prints the statuses in the log, and clears it.
statuses() {
	awk '$3 == "status" { print $4 }' log | xargs
	echo >log
}

FULL_HD="02 44 14 08 98 04 65 07 80 04 38"
HDR10="00 87 1d 4c 01 1a 02 00 34 21 aa 9b 96 19 fc 08 48 8a 08 39 13 3d 42 40 e8 03 32 00"

expect 0x100a 1920 1080
shows chip int 1
echo "vdd 1" >chip/force
refused "No such device or address" fetch 00
broke chip "addressed in reset"
echo "reset 1" >chip/force
usleep 300000
pulses 1
equal "the status in the wrong bank" "$(fetch 84)" 00

store ff e1
equal "the ID without I2C control" "$(fetch 00 2)" "00 00"
store ff e0 && store ee 01 && store ff e1
equal "the ID" "$(fetch 00 2)" "22 04"
tell chip id 0x2102
equal "another ID" "$(fetch 00 2)" "21 02"
store ee 00
broke chip "0xe1ee: not a register for the host to write"
tell chip cable out
sleep 1
broke chip "0xe0ee: I2C control left on"
store ff e0
equal "the status while halted" "$(fetch 84)" 03
broke chip "0xe084: polled under I2C control"
pulses 0
store ee 00
equal "the status and old timing afterwards" "$(fetch 84 12)" "00 $FULL_HD"
pulses 1
fetch fe 2 >/dev/null
broke chip "0xe0ff: a burst ran into the bank register"

echo >log
change cable in
pulses 1
equal "status, timing, audio, byte clock and DP format" "$(fetch 84 19)" \
	"03 $FULL_HD 00 30 01 f2 89 00 01"
equal "ports, format and channels" "$(fetch a0 3)" "01 02 02"

shows chip streaming 0
store b0 01
shows_card
equal "the frame's format" "$(measured fourcc)" BGR3
near "the frame period" "$(period chip)" 16666667 1
tell chip picture blue
equal "pure blue" "$(measured centre --skip 1)" 0,0,255
store ee 01
broke chip "0xe0ee: I2C control taken while streaming"
counted ""
store ee 00
change byte_clock 127625
change ports 2
counted bad_size
change ports 1
change format yuv420
counted bad_type

# in_format FORMAT CODE FOURCC BLUE
in_format() {
	change format "$1"
	expect "$2" 1920 1080
	tell chip picture blue
	contains "blue in $1" "$(frames measure --skip 1)" "fourcc=$3 .* centre=$4$"
	tell chip picture card
	shows_card --skip 1
	capture 1
}

in_format yuv420 0x2026 NV12 1,0,255
in_format yuv422-10 0x201a Y210 0,0,255
in_format yuv422-8 0x200f UYVY 1,0,255
change byte_clock auto
shows chip link_hz 362000000
counted bad_rate
counted_pulses=$(field chip/state pulses)

echo >log
change mode 720p60
equal "statuses around a change of mode" "$(statuses)" "0 3"
pulses 2
equal "720p60" "$(fetch 85 11)" "01 22 0a 06 72 02 ee 05 00 02 d0"
change mode 2160p60
shows chip link_hz 1250000000 fits_link 1
change format rgb
shows chip fits_link 0
change timing 0 0 0 1920 1080
equal "ready with zeros" "$(fetch 84 8)" "03 00 00 00 00 00 00 00"
shows chip streaming 0
change mode 1080p60
change dp yuv420 10
change audio 96 8
equal "DP format, audio rate and channels" "$(fetch 95 2), $(fetch 90 2), $(fetch a2)" \
	"03 02, 00 60, 08"
change audio off
equal "the status without audio" "$(fetch 84)" 01

change hdr on
equal "the HDR packet" "$(fetch 84 30)" "05 02 $HDR10"
shows chip streaming 1
change packet 00 87 ff
equal "another packet" "$(fetch 86 4)" "00 87 ff 00"
change cable out
echo >log
change cable in
sleep 1
equal "statuses of an HDR source" "$(statuses)" "1 5"
tell chip hdr_ms 0
change cable out
change cable in
equal "statuses with HDR first" "$(statuses)" "0 5"
change hdr off

tell chip midread 3 mode 720p60
equal "timing that changes in mid-read" "$(fetch 84 12)" "01 02 44 14 06 72 02 ee 05 00 02 d0"
tell chip midread 2 hdr on
equal "a window that does" "$(fetch 84 5), $(fetch 84)" "01 01 22 87 ff, 05"
change hdr off

counted_pulses=$(field chip/state pulses)
change storm 4
pulses 4
echo >log
change storm 1
equal "the length of a pulse" "$(awk '$3 == "int" { print $1 - fell; fell = $1 }' log | tail -n 1)" \
	50000000

store b0 00
shows chip streaming 0
change firmware free-running
shows chip streaming 1 stream_register 0
change firmware blank
equal "a blank mailbox" "$(fetch 80 5)" "00 00 00 00 00"
shows chip streaming 0 violations 0
refused "Invalid argument" tell chip mode 480i
