# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The OS05A10 model, set up through i2c-dev. The receiver needs a subdevice to tell it what
# to expect, so imx274 stands in, driving an IMX317 whose output goes nowhere.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };
# dts: &chip { /delete-property/ sim,csi; };
# dts: / { ov { compatible = "sim,chip"; sim,model = "os05a10"; sim,bus = <&i2c0>; sim,csi = <&csi_in>; }; };
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/os05a10.sh
. /tests/fixtures/board/os05a10.sh

target=0x36

# start TABLE SETTING...: loads a mode after a soft reset, and streams it.
start() {
	put 0103=01 "$COMMON" "$PICTURE" "$@"
	echo >ov/state
	put 0100=01
	usleep 100000
}

# look SETTING...: changes settings, and captures a frame that has them.
look() {
	put "$@"
	usleep 100000
	capture 1
}

# lost COUNTER: the receiver must get no frame, and count them under COUNTER, if any.
lost() {
	echo >csi/video0
	v4l2-ctl --stream-mmap 2>/dev/null &
	until [ "$(field chip/state streaming)" = 1 ]; do
		usleep 20000
	done
	usleep 200000
	kill $!
	wait
	equal "what the receiver counted" "$(awk '$2 { print $1 }' csi/video0)" "$1"
}

modprobe imx274
echo "clock 24000000" >ov/force
size 2688 1944
start "$LINEAR"
capture 1
cp /tmp/frames /out/os05a10.raw
equal "the frame period" "$(period ov)" 33280000
equal "red, in BGGR" "$(quad 15 15)" "64 64 64 462"
equal "green" "$(quad 85 15)" "64 462 462 64"
equal "blue" "$(quad 15 85)" "462 64 64 64"
equal "grey" "$(quad 85 85)" "265 265 265 265"
broke ov none

# The card fills any size, and small frames are quicker.
size 288 216
start "$LINEAR" 3808=01,20,00,d8
look 3501=05,dc
near "twice the exposure" "$(grey)" 402 1
look 3501=02,ee 3508=01,0f
near "twice the analog gain, with bits below its step" "$(grey)" 402 1
look 3508=00,80,08,00
near "twice the digital gain" "$(grey)" 402 1
look 350a=04,00 4005=10
equal "red on a black level of 16" "$(quad 15 15)" "16 16 16 414"
look 4005=40 3821=04
equal "red, mirrored" "$(quad 85 15)" "64 64 64 462"
look 3821=00 3820=04
equal "red, flipped" "$(quad 15 85)" "64 64 64 462"
look 3820=00 5081=80
equal "the yellow bar" "$(quad 18 50)" "0 1023 1023 1023"
size 288 218
look 5081=00 380b=da
equal "red, in GRBG with two more rows" "$(quad 15 15)" "64 462 64 64"

equal "the delay of exposure" "$(delay 3502=00)" 2
equal "the delay of gain" "$(delay 3509=c0)" 2
look 3208=01 3501=02,ee 3508=00,80 3208=11
near "grey while a group waits" "$(grey)" 206 1
equal "the delay of a group" "$(delay 3208=a1)" 2
equal "grey after its launch" "$(grey 15)" 201
look 380e=13,80
equal "the period at twice the VTS" "$(period ov)" 66560000
broke ov none

start "$LINEAR" 3808=01,20,00,da 3501=09,b8
capture 1
broke ov none
put 3502=b9
usleep 100000
lost incomplete
broke ov "0x3500: exposure above VTS - 8"

size 2688 1944
start "$LINEAR" 3809=20
lost bad_size
start "$LINEAR" 3012=21
lost bad_lanes
start "$LINEAR" 0305=5e 4837=0a
lost bad_rate
start "$LINEAR" 3012=21 380c=02,d0
lost ""
broke ov "0x380c: a row does not fit the link"
start "$LINEAR" 3706=51
lost ""
broke ov "0x3706: wrong value"
start "$LINEAR" 0305=5e
broke ov "0x4837: does not match the link rate"
start "$(echo "$LINEAR" | sed 's/ 381c=00//')"
broke ov "0x381c: never written"

start "$HDR"
capture 1
equal "the frame period in HDR" "$(period ov)" 33280000
equal "grey in the long exposure" "$(grey)" 201
broke ov none
put 3511=02,01
usleep 100000
lost incomplete
broke ov "0x3510: short exposure exceeds the blanking"
start "$HDR" 3501=09,6f
broke ov "0x3500: long + short exposure above VTS - 50"
put 0100=00 "$LINEAR" 0100=01
usleep 100000
broke ov "0x3821: HDR switched without a reset"

echo "clock 12000000" >ov/force
start "$LINEAR" 4837=16
equal "the frame period at half the clock" "$(period ov)" 66560000
