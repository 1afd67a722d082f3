#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In tunnel mode, a second camera with the same virtual channel cannot join an output.
# board: gmsl-isx031
# dts: DESERIALIZER(max96724, "maxim,max96724")
# dts: &deser { maxim,tunnel-mode; }; &deser_in2 { maxim,default-output = <4>; };
# dts: &csi_in { sim,streams = <2>; };
# dts: &cam0 { sim,model = "max96717"; }; &ser0 { compatible = "maxim,max96717"; };
# dts: &cam2 { sim,model = "max96717"; }; &ser2 { compatible = "maxim,max96717"; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0
refused 'Device or resource busy' frames measure -d /dev/video1
contains "the kernel log" "$(dmesg)" "link C: link A has the same virtual channel"
flowing 0
unbroken 0
release 0
sees 1
faultless chip cam0 cam2
