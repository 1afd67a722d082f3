# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Mainline's imx274 driver streams from the IMX317 model.
# board: imx317
# kernel: release debug
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };

# shellcheck source=tests/scenarios/lib.sh
. /tests/lib.sh
cd /sys/kernel/debug/sim || exit

# field FILE KEY
field() {
	sed -n "s/^$2 //p" "$1"
}

# put ADDRESS=BYTE,BYTE...: writes runs of registers, in hexadecimal.
put() {
	echo "$@" | xargs -n 40 | awk '{
		for (i = 1; i <= NF; i++) {
			bytes = split($i, part, /[=,]/)
			printf " w%d@0x1a 0x%s 0x%s", bytes + 1, substr($i, 1, 2), substr($i, 3, 2)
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
	awk '$2 == "chip" && $3 == "frame" { period = $1 - last; last = $1 } END { print period }' log
}

look() {
	v4l2-ctl -d /dev/v4l-subdev0 --set-ctrl "$1"
	capture 1
}

modprobe imx274
size 3840 2160
look exposure=10000,gain=256
cp /tmp/frames /out/imx317.raw
equal "bytes in a 4K frame" "$(wc -c </tmp/frames)" $((3840 * 2160 * 2))
equal "red, in RGGB" "$(quad 15 15)" "462 64 64 64"
equal "green" "$(quad 85 15)" "64 462 462 64"
equal "blue" "$(quad 15 85)" "64 64 64 462"
equal "grey" "$(grey)" 201

width=1920 height=1080
v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-selection target=compose,width=1920,height=1080 >/dev/null 2>&1
capture 3
equal "bytes in three binned frames" "$(wc -c </tmp/frames)" $((3 * 1920 * 1080 * 2))
equal "red, binned" "$(quad 15 15 2)" "462 64 64 64"
near "the period at 60 fps" "$(period)" 16666667 4000

size 288 216
look exposure=5000,gain=1024
near "grey at half the exposure and four times the gain" "$(grey)" 402 1
look exposure=200,gain=12800
near "grey at a gain of 50, partly digital" "$(grey)" 201 5
look exposure=10000,gain=256,vertical_flip=1
equal "red, flipped" "$(quad 15 85)" "462 64 64 64"
look vertical_flip=0,test_pattern=5
equal "stripes" "$(quad 50 50)" "341 682 341 682"
look test_pattern=11
equal "the yellow bar" "$(quad 18 50)" "1023 1023 1023 0"
look test_pattern=0

v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-fps fps=30 >/dev/null
equal "the delay of analog gain" "$(delay 300b=04)" 1
equal "the delay of digital gain" "$(delay 3012=01)" 1
equal "the delay of SHR" "$(delay 300d=10)" 2
equal "the delay of VMAX" "$(delay 30f9=28)" 2

v4l2-ctl --stream-mmap 2>/dev/null &
sleep 1
put 302d=01 3012=02
usleep 100000
equal "digital gain under hold" "$(field chip/state digital_gain)" 0
put 302d=00
usleep 100000
equal "digital gain after it" "$(field chip/state digital_gain)" 2
kill $!
wait
usleep 100000

equal "violations" "$(field chip/state last_violation)" none
equal "power after the stream" "$(grep -E '^(v[a-z]{3}|clock) ' chip/state | xargs)" \
	"vana 0 vdig 0 vddl 0 clock 0"
