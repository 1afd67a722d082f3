# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The OS05A10 model, set up through i2c-dev. The receiver needs a subdevice to tell it what
# to expect, so imx274 stands in, driving an IMX317 whose output goes nowhere.
# board: imx317
# kernel: release debug
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };
# dts: &chip { /delete-property/ sim,csi; };
# dts: / { ov { compatible = "sim,chip"; sim,model = "os05a10"; sim,bus = <&i2c0>; sim,csi = <&csi_in>; }; };

# shellcheck source=tests/scenarios/lib.sh
. /tests/lib.sh
cd /sys/kernel/debug/sim || exit

COMMON='0303=01 0305=5a,00,00,03,04 031e=09 0325=48 0328=07 032a=00 300d=11,11,11,01,04,41
	3016=f0 3018=f0 301e=98 3026=00,00,f0 3031=a9 3103=48,01 3106=10 3505=83 3600=00 3603=3c
	3605=50 3609=b5 360c=01 3610=69 3620=00,81,00 3626=ff 3628=a4,6a,d0 362d=10,8c,98,b0,d7
	3634=31 3662=00,28,0d 366a=38,a0 366d=00,00 3680=00 36c0=00 3701=0f 3703=26 3705=00,50
	3708=2d,49,00,e4 3714=21 3719=1c,06 371c=00,08 3737=02 373b=02,0f 3740=18,04 375e=0e
	3760=13,02,0d 3776=10 3781=02,04,02,08,08 3788=01,01 3797=04,01,00
	3800=00,00,00,0c,0e,ff,08,6f 3811=10 3813=04,01,01,01,01 3820=00 3822=54 3826=00,01
	382d=08 3832=02 383c=48,ff 3843=20 3d84=40,0b 3d8c=63,00 4000=79,2b 4004=00,40
	4008=02,0d,01 4010=12 401a=58 4028=2f 4050=00,01,00,80,00,80,00,80,00,80 430b=ff,ff,00,00
	4501=18,00 4640=01,04 4643=00 4800=60 4815=2b 4837=0b 484a=3f,05 4850=00,aa,ff,8a,08,30
	4860=00,a0 486e=36,84 4d00=03,e9,ba,66,46,a5 5000=c9,43,00 5004=40,00 5180=00,10,0f,ff
	520d=0f,fd,a5,a5,03 528d=0f,fd,a5,a5,03 580b=03'
LINEAR='3025=03 3400=04 3406=08 3408=03 3425=01 3428=01 3660=43,06 381c=00 3821=00 3823=18
	3833=00 480e=00 4813=00 380c=05,a0'
HDR='3660=42,07 381c=08 3821=20 3823=08 3833=01 480e=04 4813=98 380c=02,d0 3511=00,20'
# 2688x1944 in 2496 lines, at 10 ms and unity gain
PICTURE='3808=0a,80,07,98 380e=09,c0 3501=02,ee 3508=00,80,04,00,00,80,04,00'

# field FILE KEY
field() {
	sed -n "s/^$2 //p" "$1"
}

# put ADDRESS=BYTE,BYTE...: writes runs of registers, in hexadecimal.
put() {
	echo "$@" | xargs -n 40 | awk '{
		for (i = 1; i <= NF; i++) {
			bytes = split($i, part, /[=,]/)
			printf " w%d@0x36 0x%s 0x%s", bytes + 1, substr($i, 1, 2), substr($i, 3, 2)
			for (j = 2; j <= bytes; j++)
				printf " 0x%s", part[j]
		}
		print ""
	}' | while read -r messages; do
		# shellcheck disable=SC2086
		i2ctransfer -f -y 0 $messages
	done
}

# size WIDTH HEIGHT: has imx274 advertise that size.
size() {
	width=$1 height=$2
	v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-selection "target=crop,width=$1,height=$2" >/dev/null 2>&1
}

# quad X% Y% [FRAME]: prints the 2x2 samples there.
quad() {
	local row=$(((height * $2 / 100 & ~1) + height * ${3:-0})) column=$((width * $1 / 100 & ~1))
	for row in $row $((row + 1)); do
		dd if=/tmp/frames bs=4 skip=$(((row * width + column) / 2)) count=1 status=none
	done | od -An -tu2 | xargs
}

# grey [FRAME]: prints the grey patch's signal above black.
grey() {
	echo $(($(quad 85 85 "${1:-0}" | cut -d' ' -f1) - 64))
}

# capture FRAMES
capture() {
	timeout 10 v4l2-ctl --stream-mmap --stream-count="$1" --stream-to=/tmp/frames 2>/dev/null
}

# delay SETTING...: prints after how many frames the settings change the brightness.
delay() {
	local frame=0 before written
	echo >csi/video0
	v4l2-ctl --stream-mmap=16 --stream-count=16 --verbose --stream-to=/tmp/frames >/tmp/times 2>&1 &
	until [ "$(field csi/video0 delivered)" -ge 2 ]; do
		usleep 5000
	done
	echo >log
	put "$@"
	written=$(awk '$3 == "write" { end = $7 } END { printf "%.0f", end / 1000 }' log)
	wait $!

	before=$(grey 0)
	while [ "$(grey $frame)" = "$before" ]; do
		frame=$((frame + 1))
	done
	sed -n 's/.* ts: \([0-9]*\)\.\([0-9]*\).*/\1\2/p' /tmp/times |
		awk -v written="$written" -v frame=$frame '$1 <= written + 0 { n = NR - 1 }
			END { print frame - n }'
}

# Prints the nanoseconds between the last two frame starts.
period() {
	awk '$2 == "ov" && $3 == "frame" { period = $1 - last; last = $1 } END { print period }' log
}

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

broke() {
	equal "the violation" "$(field ov/state last_violation)" "$1"
}

modprobe imx274
echo "clock 24000000" >ov/force
size 2688 1944
start "$LINEAR"
capture 1
cp /tmp/frames /out/os05a10.raw
equal "the frame period" "$(period)" 33280000
equal "red, in BGGR" "$(quad 15 15)" "64 64 64 462"
equal "green" "$(quad 85 15)" "64 462 462 64"
equal "blue" "$(quad 15 85)" "462 64 64 64"
equal "grey" "$(quad 85 85)" "265 265 265 265"
broke none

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
equal "the period at twice the VTS" "$(period)" 66560000
broke none

start "$LINEAR" 3808=01,20,00,da 3501=09,b8
capture 1
broke none
put 3502=b9
usleep 100000
lost incomplete
broke "0x3500: exposure above VTS - 8"

size 2688 1944
start "$LINEAR" 3809=20
lost bad_size
start "$LINEAR" 3012=21
lost bad_lanes
start "$LINEAR" 0305=5e 4837=0a
lost bad_rate
start "$LINEAR" 3012=21 380c=02,d0
lost ""
broke "0x380c: a row does not fit the link"
start "$LINEAR" 3706=51
lost ""
broke "0x3706: wrong value"
start "$LINEAR" 0305=5e
broke "0x4837: does not match the link rate"
start "$(echo "$LINEAR" | sed 's/ 381c=00//')"
broke "0x381c: never written"

start "$HDR"
capture 1
equal "the frame period in HDR" "$(period)" 33280000
equal "grey in the long exposure" "$(grey)" 201
broke none
put 3511=02,01
usleep 100000
lost incomplete
broke "0x3510: short exposure exceeds the blanking"
start "$HDR" 3501=09,6f
broke "0x3500: long + short exposure above VTS - 50"
put 0100=00 "$LINEAR" 0100=01
usleep 100000
broke "0x3821: HDR switched without a reset"

echo "clock 12000000" >ov/force
start "$LINEAR"
equal "the frame period at half the clock" "$(period)" 66560000
