# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The staging max96712 driver's pattern also arrives over three C-PHY trios.
# board: max96712
# load: no
# dts: &deser_out { bus-type = <1>; data-lanes = <1 2 3>; };
# dts: &csi_in { bus-type = <1>; data-lanes = <1 2 3>; };
# dts: &chip_out { data-lanes = <1 2 3>; };
# tier: 3 release

. /tests/scenarios/board.sh

modprobe max96712
counted delivered
shows chip output0_phy C-PHY output0_lanes 3 violations 0
at 0x29 094a=80
counted bad_lanes
