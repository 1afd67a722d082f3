# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The 144-line script brings the models up as it would the chips, and the 0xd6 script does not.
# board: gmsl-isx031
# load: no
# needs: samples
# dts: / { other { compatible = "sim,chip"; sim,model = "max96712"; sim,bus = <&i2c0>; sim,address = <0x6b>; }; };
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/two-isx031.sh
. /tests/fixtures/board/two-isx031.sh

power_up cam0 cam2
play /tests/samples/scripts/max96712-isx031.txt
two_isx031_are_set_up
shows chip link1_route "vc0 0x1e to output0 vc1 0x1e" link3_route "vc0 0x1e to output1 vc1 0x1e"
equal "camera A's type filter" "$(field cam0/registers 0318)" 5e
equal "camera C's" "$(field cam2/registers 0318)" ""

at 0x29 0003=ef
at 0x1a 8a00=17,80
usleep 200000
between "frames on port B once camera C is started" "$(field chip/state output1_finished)" 5 20

shows other csi_enabled 1
play /tests/samples/scripts/wrong-chip.txt
shows other csi_enabled 0 output0_on 0 output1_on 0
