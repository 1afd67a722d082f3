# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# In 4x2 mode, two ISX031 reach two pads of a source on outputs of their own.
# board: gmsl-isx031
# load: no
# dts: #include "stand-in.dtsi"
# dts: &stand_in_ports { port@2 { reg = <2>; stand_in_b: endpoint { remote-endpoint = <&csi_in_b>; }; }; };
# dts: &csi_in { data-lanes = <1 2>; link-frequencies = /bits/ 64 <750000000>; };
# dts: &csi_in_b { remote-endpoint = <&stand_in_b>; data-lanes = <1 2>; link-frequencies = /bits/ 64 <500000000>; };
# dts: &chip { sim,four-outputs; sim,csi = <&csi_in 0 0 &csi_in_b>; output3 { data-lanes = <2 1>; lane-polarities = <1 0 0>; }; };
# dts: &imager2 { sim,flash = <0x8a00 0x17>, <0x8a01 0x80>; };
# tier: 3 release

. /tests/scenarios/board.sh

target=0x29

expect 0x200f 1920 1536
expect 0x200f 1280 720 2
power_up cam0 cam2
shows imager2 streaming 1
on 0 0x1a 8a00=17,80
on 2 0x1a bf04=01 bf06=00,05 bf0a=d0,02

# Pipe 0 needs no entries to reach controller 0. Pipe 7 takes link C to controller 3.
put 08a0=01 08a3=44,14,00,20 090a=40 09ca=40 041e=2a 00f3=a0 00f4=81
put 0acb=07 0acd=00,00,01,01,1e,1e 0aed=3f
shows chip link2_route "vc0 0x1e to output3 vc0 0x1e" output0_wired 1 output3_wired 1
echo >chip/state

echo >log
shows_card -d /dev/video1
equal "the streams switched for it" "$(grep stand-in log | cut -d' ' -f3- | xargs)" \
	"enable $((0x100)) disable $((0x100))"
contains "the first output's frames" "$(frames measure --skip 1)" \
	"period_us=3333[34] size=1920x1536 fourcc=UYVY $CARD"
equal "the second's size" "$(measured size -d /dev/video1)" 1280x720
shows chip violations 0

put 08a4=e4
shows chip output3_wired 0
put 08a0=04 090b=07 090d=00,00,01,01,1e,1e 092d=15 094a=40 00f4=01
shows chip output1_wired 0
counted ""

put 08a0=01 092d=00 0800=04,04,04
usleep 50000
put 090a=50
broke chip "virtual channel above 3 without the extension"
shows chip link0_route "vc0 0x1e to output0 vc4 0x1e"
counted ""
shows chip violations 0
