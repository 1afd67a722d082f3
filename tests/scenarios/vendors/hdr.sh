#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In HDR, a receiver that takes one stream is told of the long exposure alone. Rockchip's gets both.
# receiver: rockchip-bsp pi-os-unicam pi-os-cfe
# tier: 3 release

. /tests/scenarios/camera.sh

SUBDEV=$(media-ctl -e 'os05a10 0-0036')
set_ctrl hdr_sensor_mode=1
set_ctrl exposure=800,short_exposure=100
report=$(senctl doctor) || fail "$report"
long=$(frame level --skip 2)
between "the long exposure's level" "$long" 100 900

if [ "$RECEIVER" = rockchip-bsp ]; then
	equal "the streams" "$(ctrl hdr_streams)" 0
	near "the short exposure's level" "$(frame level -d /dev/video1 --skip 2)" $((long / 8)) 2
else
	equal "the streams and their default" "$(ctrl hdr_streams) $(ctrl hdr_streams default)" "2 2"
fi

if [ "$RECEIVER" = pi-os-cfe ]; then
	set_ctrl hdr_streams=3
	near "the short exposure's level" "$(frame level --skip 2)" $((long / 8)) 2
	set_ctrl hdr_streams=0
	refused 'no frame' frames measure --timeout-ms 300
	contains "the kernel log" "$(dmesg)" 'does not have a single entry'
fi
faultless chip
