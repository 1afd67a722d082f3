#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On a distribution's unmodified kernel, each chip gives its picture, /proc works, and
# v4l2-compliance has no complaint.
# board: os05a10 imx317 lt7911uxe gmsl gmsl-isx031
# tier: 2 debian-5.10 debian-6.1 debian-6.12-oldest on os05a10 imx317 lt7911uxe gmsl
# tier: 3 debian-6.12 debian-7.2 debian-7.3

. /tests/scenarios/camera.sh

contains "the kernel" "$(uname -r)" '-arm64$'
for node in /dev/video*; do
	# The OS05A10's second node is for HDR.
	[ "$BOARD/$node" = os05a10//dev/video1 ] || shows_card -d "$node" --skip 1
done
contains "the kernel log" "$(dmesg)" ' 0-00..: is ctl_sen id 0$'

contains "the channels" "$(cmd dbg 0 0x80)" 'id 0: [a-z0-9]+ 0-00'
refused 'no device has that id' cmd dbg 7 0x1
case $BOARD in
os05a10 | imx317)
	start_stream
	cmd set 0 expt 5000 gain 4000
	near "the level" "$(settled level)" 402 3
	stop_stream
	;;
*) equal "plug detection" "$(column plug_in det 0)" 1 ;;
esac

for node in /dev/v4l-subdev*; do
	compliant "$node"
done
faultless chip
