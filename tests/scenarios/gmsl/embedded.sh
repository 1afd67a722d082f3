#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A camera's embedded data arrives whole beside its picture, and does no harm while it has no route.
# board: gmsl-isx031
# dts: &imager0 { sim,embedded-rows = <2>; }; &sensor0 { ctl-sen,embedded-rows = <2>; };
# dts: &csi_in { sim,streams = <2>; };
# tier: 2 debug

. /tests/scenarios/gmsl.sh

# With two links in the tree, port A is pad 2.
route '0/0->2/0[1],0/1->2/1[1]'
capture 0
embeds 1 1920
flowing 0
unbroken 0
release 0
embeds 1 1920

route '0/0->2/0[1]'
sees 0
faultless chip cam0 imager0
