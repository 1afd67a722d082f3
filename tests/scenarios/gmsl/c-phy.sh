#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Three C-PHY trios carry cameras too.
# board: gmsl
# dts: &deser_out { bus-type = <1>; data-lanes = <1 2 3>; link-frequencies = /bits/ 64 <600000000>; };
# dts: &csi_in { bus-type = <1>; data-lanes = <1 2 3>; };
# dts: &chip_out { data-lanes = <1 2 3>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0 1 2 3
unbroken 0 1 2 3
equal "the output" "$(chip output0_phy) $(chip output0_lanes) $(chip output0_mbps)" "C-PHY 3 1200"
equal "its preamble and post" "$(sim chip/registers 08ad) $(sim chip/registers 08ae)" "3f 7d"
faultless chip
