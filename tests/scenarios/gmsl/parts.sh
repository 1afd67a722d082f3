#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each deserializer streams four cameras, at rates that the device tree does not give.
# board: gmsl gmsl-max96722 gmsl-max96724 gmsl-max96724f gmsl-max96724r
# dts: &cam1 { sim,model = "max96717f"; }; &ser1 { compatible = "maxim,max96717f"; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

case $BOARD in
*f | *r) rates="3 3 3 3" ;;
*) rates="6 3 6 6" ;;
esac

sleep 2
equal "the links' rates" "$(links gbps)" "$rates"
capture 0 1 2 3
unbroken 0 1 2 3
release 0 1 2 3
faultless chip cam0 cam1 cam2 cam3 imager0 imager1 imager2 imager3
