#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A camera that is plugged in under a stream must not start if the output cannot carry it: it spoils the others' frames.
# board: gmsl
# load: no
# dts: &csi { sim,only-stream-0; };
# dts: &deser { maxim,stream-0 = "all"; };
# dts: &deser_out { link-frequencies = /bits/ 64 <900000000>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

# The output carries 7200 Mbit/s, and each camera needs 2016.
echo 1 >$SIM/cam3/unplug
load
frames measure -d /dev/video0 --count 0 --timeout-ms 60000 >/tmp/video0 2>&1 &
sleep 1
contains "camera A among three" "$(tail -n 1 /tmp/video0)" "$CARD"
dmesg -c >/dev/null
echo 0 >$SIM/cam3/unplug
sleep 5
echo >$SIM/csi/video0
sleep 2
equal "the cameras that stream" "$(each streaming imager0 imager1 imager2 imager3)" "1 1 1 0"
equal "the refusals in the log" "$(dmesg | grep -c 'its streams need 8064')" 1
between "camera A's good frames in 2 s" "$(sim csi/video0 delivered)" 50 70
