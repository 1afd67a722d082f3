# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The receiver stops its source for a system suspend, and restarts it.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };
# tier: 3 release

. /tests/scenarios/board.sh

modprobe imx274
v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-selection target=crop,width=288,height=216 >/dev/null 2>&1
v4l2-ctl --stream-mmap 2>/dev/null &
sleep 1

echo >log
echo devices >/sys/power/pm_test
echo 1 >/sys/module/suspend/parameters/pm_test_delay
echo freeze >/sys/power/state
echo >csi/video0
usleep 200000
between "frames in 0.2 s after suspend" "$(field csi/video0 delivered)" 11 20
equal "the chip's stream over suspend" "$(awk '$3 == "streaming" { print $4 }' log | xargs)" "0 1"
kill $!
