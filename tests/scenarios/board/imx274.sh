# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Mainline's imx274 driver streams from the IMX317 model.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };
# tier: 3 release

. /tests/scenarios/board.sh

target=0x1a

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
near "the period at 60 fps" "$(period chip)" 16666667 4000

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
