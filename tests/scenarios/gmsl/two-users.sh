#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor that feeds a receiver besides its link is refused, as V4L2 would not say when it leaves.
# board: gmsl
# load: no
# dts: / { csib { compatible = "sim,csi2-receiver"; port { csib_in: endpoint {
# dts:   remote-endpoint = <&sensor3_more>; data-lanes = <1 2 3 4>; }; }; }; };
# dts: &sensor3 { port { sensor3_more: endpoint@1 { reg = <1>; remote-endpoint = <&csib_in>; }; }; };
# tier: 3 debian-6.1
# tier: 3 debug

. /tests/scenarios/gmsl.sh

echo 1 >$SIM/cam3/unplug
load
echo 0 >$SIM/cam3/unplug
sleep 1
case $(uname -r) in
6.1.*) why='4-0036: a second output needs Linux 6.6' ;;
*) why='pad 3 has a source that feeds another device too' ;;
esac
contains "the kernel log" "$(dmesg)" "$why"
equal "the stage that fails" "$(link_status 3 fails_at)" sensor
sees 0
