#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In 4x2, outputs on PHY 0 and PHY 3 have rates, lane orders and polarities of their own.
# board: gmsl-isx031
# dts: #define CROSSED data-lanes = <2 1>; lane-polarities = <1 0 1>;
# dts: &deser_out { data-lanes = <1 2>; }; &csi_in { data-lanes = <1 2>; };
# dts: &deser_ports { /delete-node/ port@5; port@7 { reg = <7>; deser_out_d: endpoint {
# dts:     remote-endpoint = <&csi_in_b>; bus-type = <4>; CROSSED link-frequencies = /bits/ 64 <900000000>; }; }; };
# dts: &csi_in_b { remote-endpoint = <&deser_out_d>; data-lanes = <1 2>; };
# dts: &deser_in2 { maxim,default-output = <7>; };
# dts: &chip { sim,four-outputs; sim,csi = <&csi_in 0 0 &csi_in_b>; output3 { CROSSED }; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0 1
unbroken 0 1
equal "the rates" "$(chip output0_mbps) $(chip output3_mbps)" "1500 1800"
faultless chip
