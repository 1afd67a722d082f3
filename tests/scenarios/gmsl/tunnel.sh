#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In tunnel mode two cameras reach an output each, with no mapping and no doubling.
# board: gmsl-isx031
# dts: DESERIALIZER(max96724, "maxim,max96724")
# dts: &deser { maxim,tunnel-mode; };
# dts: &cam0 { sim,model = "max96717"; }; &ser0 { compatible = "maxim,max96717"; };
# dts: &cam2 { sim,model = "max96717"; }; &ser2 { compatible = "maxim,max96717"; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0 1
equal "the serializers' tunnels" "$(each tunnel cam0 cam2)" "1 1"
equal "link A's route" "$(chip link0_route)" "tunnel to output0"
equal "link C's route" "$(chip link2_route)" "tunnel to output1"
unbroken 0 1
release 0 1
faultless chip cam0 cam2
