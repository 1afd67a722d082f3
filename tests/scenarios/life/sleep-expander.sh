#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Lines on a GPIO expander move over a system sleep, though its driver rests in the late phases.
# The receiver still stops its stream before the sensor goes off.
# dts: / { expander: expander { compatible = "sim,chip"; sim,model = "pca9554"; sim,bus = <&i2c0>; }; };
# dts: &i2c0 { pca: gpio@20 { compatible = "nxp,pca9554"; reg = <0x20>; gpio-controller; #gpio-cells = <2>; }; };
# dts: &chip { sim,reset = <&expander 0>; sim,powerdown = <&expander 1>; sim,avdd = <&expander 2>; };
# dts: &sensor { reset-gpios = <&pca 0 GPIO_ACTIVE_LOW>; powerdown-gpios = <&pca 1 GPIO_ACTIVE_LOW>; };
# dts: &cam_2v8 { gpios = <&pca 2 GPIO_ACTIVE_HIGH>; };
# tier: 3 debug

. /tests/scenarios/camera.sh

start_stream --timeout-ms 20000
echo >$SIM/log
echo 1 >/sys/power/pm_print_times
suspend_system
equal "the chip's pins" "$(awk '$2 == "chip" && $3 ~ /reset|avdd/ { print $3 "=" $4 }' $SIM/log | xargs)" \
	"reset=0 avdd=0 avdd=1 reset=1"
contains "the order of going to sleep" \
	"$(dmesg | sed -n 's/.* \(csi\|0-0036\): PM: calling .*suspend.*/\1/p' | xargs)" '^csi 0-0036'
contains "the frame after the sleep" "$(settled)" "$CARD"
faultless chip
