#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Behind a deserializer, the camera that libcamera chooses is the one whose frames it gets.
# board: gmsl
# needs: libcamera
# dts: &csi { sim,driver-name = "sun6i-csi"; }; &csi_in { sim,streams = <1>; };
# tier: 3 release

. /tests/scenarios/exposure.sh
. /tests/scenarios/gmsl.sh

udev_has_seen_all
list=$(cam -l 2>&1)
for link in 0 1 3 0; do
	echo >$SIM/log
	timeout 20 cam -c "$(echo "$list" | sed -n "s|^[0-9]*: .*(\(.*i2c@$link/camera@36\))\$|\1|p")" \
		-s role=raw,pixelformat=SGRBG10,width=2688,height=1946 -C3 >/tmp/said 2>&1 || fail "$(cat /tmp/said)"
	equal "the sensors that sent" "$(awk '$3 == "frame" && $2 ~ /^imager/ { print $2 }' $SIM/log | sort -u | xargs)" "imager$link"
done
faultless chip
