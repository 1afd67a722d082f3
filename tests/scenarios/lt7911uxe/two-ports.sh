#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With two ports wired, each carries half of a signal that one cannot, and only the first any other.
# board: lt7911uxe
# dts: &chip { sim,csi = <&csi_in>, <&csi_right>; };
# dts: &bridge { /delete-node/ port; ports { #address-cells = <1>; #size-cells = <0>;
# dts: port@0 { reg = <0>; left: endpoint { remote-endpoint = <&csi_in>; data-lanes = <1 2 3 4>; }; };
# dts: port@1 { reg = <1>; right: endpoint { remote-endpoint = <&csi_right>; data-lanes = <1 2 3 4>; }; }; }; };
# dts: &csi_in { remote-endpoint = <&left>; };
# dts: &csi { port@1 { reg = <1>; csi_right: endpoint { remote-endpoint = <&right>; data-lanes = <1 2 3 4>; }; }; };
# tier: 3 release

. /tests/scenarios/bridge.sh

change ports auto
shows_card
refused 'Link has been severed' frames measure -d /dev/video1

change mode 2160p60
equal "the timings" "$(timings)" "3840 2160 4400 2250 594000000"
refused 'Broken pipe' frames measure
adopt
start_stream
contains "the left half" "$(settled)" 'size=1920x2160 .*whole=1'
contains "the right half" "$(frames measure -d /dev/video1)" 'size=1920x2160 .*whole=1'
equal "the output while one port is left" "$(settled whole) $(chip stream_register)" "1 1"
stop_stream
equal "the output after both" "$(chip stream_register)" 0

# pixel NODE X Y: prints its blue, green and red.
pixel() {
	v4l2-ctl -d "$1" --stream-mmap --stream-count=1 --stream-to=/tmp/frame 2>/dev/null
	od -An -tu1 -j $((($3 * 1920 + $2) * 3)) -N 3 /tmp/frame | xargs
}

equal "the red patch, on the first port" "$(pixel 0 576 324)" "0 0 166"
equal "the green patch, on the second" "$(pixel 1 1344 324)" "0 166 0"
compliant $SUBDEV

change ports 4
contains "the query with four ports" "$(query)" 'out of range'
faultless chip
