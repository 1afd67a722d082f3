#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With no property set, each board passes the doctor and gives the test card on each stand-in.
# board: os05a10 imx317 lt7911uxe gmsl gmsl-isx031
# receiver: rockchip-bsp pi-os-unicam pi-os-cfe
# tier: 1 release on os05a10+rockchip-bsp lt7911uxe+pi-os-cfe
# tier: 3 debian-6.1 on os05a10+rockchip-bsp lt7911uxe+rockchip-bsp gmsl-isx031+rockchip-bsp
# tier: 3 release

. /tests/scenarios/gmsl.sh

cameras=$(senctl doctor) || fail "$cameras"
case $BOARD in
gmsl) wanted=4 ;;
gmsl-isx031) wanted=2 ;;
*) wanted=1 ;;
esac
equal "the healthy cameras" "$(echo "$cameras" | grep -c ': ok: ')" $wanted

last=$(echo "$cameras" | sed -n 's/^\([0-9]*-[0-9a-f]*\).*: ok: .*/\1/p' | tail -n 1)
senctl snap "$last" --width 640 -o /out/card.png
contains "the picture" "$(frames picture /out/card.png)" 'tl=red tr=green bl=blue br=grey'
for node in /dev/v4l-subdev*; do
	case $(cat "/sys/class/video4linux/${node##*/}/name") in
	*' '[0-9]*-00*) compliant "$node" ;;
	esac
done
faultless chip
