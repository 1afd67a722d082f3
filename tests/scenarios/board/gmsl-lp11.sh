#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver that starts on a running clock gets no frames until that clock has stopped once.
# board: gmsl-isx031
# load: no
# dts: #include "stand-in.dtsi"
# dts: &csi { /delete-property/ sim,ignore-lp11; };
# dts: &csi_ports { /delete-node/ port@1; }; &deser_ports { /delete-node/ port@5; };
# dts: &csi_in { data-lanes = <1 2>; link-frequencies = /bits/ 64 <750000000>; };
# dts: &chip { sim,split-port-a; sim,csi = <&csi_in>; };
# tier: 3 release

. /tests/scenarios/board.sh

target=0x29

expect 0x200f 1920 1536
power_up cam0
put 08a0=90 08a3=44 090a=40 00f4=01
shows chip output0_wired 1 output2_wired 1
at 0x1a 8a00=17,80
counted no_lp11

frames measure >/tmp/frame &
usleep 200000
put 08a2=e4 08a2=f4
wait $!
contains "the frame after a standby" "$(cat /tmp/frame)" "$CARD"
shows chip violations 0
