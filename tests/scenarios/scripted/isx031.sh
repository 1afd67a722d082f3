#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# From the device tree alone, the board gets the routes, lanes, rate and sync of the vendor's script.
# board: gmsl-isx031
# tier: 1 release

. /tests/scenarios/sync.sh

capture 0 1
contains "the format" "$(tail -n 1 /tmp/video0)" 'size=1920x1536 fourcc=UYVY'
equal "link A's route" "$(chip link0_route)" "vc0 0x1e to output0 vc0 0x1e"
equal "link C's route" "$(chip link2_route)" "vc0 0x1e to output1 vc0 0x1e"
for output in output0 output1; do
	equal $output "$(chip ${output}_phy) $(chip ${output}_lanes) $(chip ${output}_mbps)" "D-PHY 4 1500"
done
equal "the sync" "$(chip sync) $(chip sync_hz) $(chip sync_id)" "internal 25.000 8"
in_step 40000
unbroken 0 1
release 0 1
equal "the sync after the last stream" "$(chip sync)" off
equal "the sensor after its stop script" "$(sim imager0/state streaming)" 0

v4l2-ctl -d "$(deserializer)" --set-subdev-fps pad=0,fps=20 >/dev/null
capture 0 1
in_step 50000
release 0 1
faultless chip cam0 cam2 imager0 imager2

compliant "$(media-ctl -e "scripted $(bus_of 0)-001a")"
compliant "$(deserializer)"
