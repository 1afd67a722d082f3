#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The 144-line script, replayed through i2c-dev. It leaves camera C to start from its own flash.
# board: gmsl-isx031
# load: no
# needs: samples
# dts: #include "stand-in.dtsi"
# dts: &stand_in_ports { port@2 { reg = <2>; stand_in_b: endpoint { remote-endpoint = <&csi_in_b>; }; }; };
# dts: &csi_in { link-frequencies = /bits/ 64 <750000000>; };
# dts: &csi_in_b { remote-endpoint = <&stand_in_b>; link-frequencies = /bits/ 64 <750000000>; };
# dts: &imager2 { sim,flash = <0x8a00 0x17 0x8a01 0x80>; };

. /tests/scenarios/bench.sh

for node in 0 1; do
	v4l2-ctl -d $SUBDEV --set-subdev-fmt "pad=$((node + 1)),code=0x200f,width=1920,height=1536"
	frames measure -d /dev/video$node >/tmp/video$node &
done
sleep 1
echo >$SIM/log
echo "poc 1" >$SIM/cam0/force
echo "poc 1" >$SIM/cam2/force
echo "pwdnb 1" >$SIM/chip/force
senctl script run /tests/samples/scripts/max96712-isx031.txt --bus 0
wait
contains "both frames" "$(cat /tmp/video0 /tmp/video1 | xargs)" 'whole=1.*whole=1'
last=$(for node in 0 1; do word time_us "$(cat /tmp/video$node)"; done | sort -n | sed -n 2p)
figure gmsl-start "$last / 1e3 - $(awk 'NR == 1 { print $1 }' $SIM/log) / 1e6" peer
