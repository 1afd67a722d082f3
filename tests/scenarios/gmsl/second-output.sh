#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver on the second output alone gets that output's camera and lanes, though it calls
# s_stream and asks pad 0, neither of which names an output.
# board: gmsl-isx031
# dts: &csi { sim,call-s-stream; };
# dts: &csi_ports { /delete-node/ port@0; };
# dts: &deser_out { /delete-property/ remote-endpoint; data-lanes = <1 2>; };
# dts: &chip { sim,csi = <&chip_out>, <&csi_in_b>; };
# dts: &chip_out { data-lanes = <1 2>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0
unbroken 0
equal "link C's route" "$(chip link2_route)" "vc0 0x1e to output1 vc0 0x1e"
equal "the video of links A and C" "$(link_status 0 video) $(link_status 2 video)" "off on"
release 0
equal "the output after the stream" "$(chip csi_enabled)" 0
faultless chip
