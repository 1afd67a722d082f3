#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# One pair of PHYs makes a four-lane output, while the other is split into two-lane ones.
# board: gmsl-isx031
# dts: &deser_ports { /delete-node/ port@5; port@7 { reg = <7>; deser_out_d: endpoint {
# dts:     remote-endpoint = <&csi_in_b>; bus-type = <4>; data-lanes = <1 2>;
# dts:     link-frequencies = /bits/ 64 <750000000>; }; }; };
# dts: &csi_in_b { remote-endpoint = <&deser_out_d>; data-lanes = <1 2>; };
# dts: &deser_in2 { maxim,default-output = <7>; };
# dts: &chip { sim,split-port-b; sim,csi = <&csi_in 0 0 &csi_in_b>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0 1
unbroken 0 1
equal "the outputs' lanes" "$(chip output0_lanes) $(chip output3_lanes)" "4 2"
faultless chip
