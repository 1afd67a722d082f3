#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drives a camera that sends YUV and embedded rows, with a pause after each write.
# board: gmsl-isx031
# load: no
# dts: &imager0 { sim,embedded-rows = <2>; };
# dts: / { crystal: crystal { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <24000000>; }; };
# dts: &sensor0 { compatible = "ctl-sen,described"; firmware-name = "isx031.sen"; clocks = <&crystal>; };
# tier: 2 debug

. /tests/scenarios/gmsl.sh

sed 's/^fps = .*/&\nembedded_rows = 2/; s/^pause_us = .*/pause_us = 3000/; s/{ wait_ms = 16 }, \[0x8af0/[0x8af0/' \
	/tests/fixtures/sensors/isx031.toml >/tmp/isx031.toml
senctl sensor build /tmp/isx031.toml --install -o /tmp
load
camera=$(media-ctl -e "isx031 $(bus_of 0)-001a")
equal "the formats" "$(for stream in 0 1; do
	v4l2-ctl -d "$camera" --get-subdev-fmt pad=0,stream=$stream | awk '/Width|Mediabus/ { print $NF }'
done | xargs)" "1920/1536 (MEDIA_BUS_FMT_UYVY8_1X16) 1920/2 (MEDIA_BUS_FMT_META_8)"
contains "the interval" "$(v4l2-ctl -d "$camera" --get-subdev-fps 0)" 'second: 25.000'
lacks "the controls" "$(v4l2-ctl -d "$camera" -l)" 'blanking|exposure'

echo >$SIM/log
sees 0
between "the pause in us" "$(awk '/ 8a 00 17$/ { end = $7 } / 8a f0 01$/ { print int(($1 - end) / 1e3); exit }' $SIM/log)" 3000 9000
compliant "$camera"
