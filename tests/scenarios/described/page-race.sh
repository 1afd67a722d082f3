#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A described sensor's rows that select another page must not be split by a batch that selects page 0 at VD.
# board: os05a10
# load: no
# dts: &i2c0 { camera@50 { compatible = "ctl-sen,described"; reg = <0x50>; firmware-name = "camera.sen"; clocks = <&mclk>;
# dts: interrupt-parent = <&gpio>; interrupts = <LINE_VD IRQ_TYPE_EDGE_RISING>;
# dts: port { endpoint { data-lanes = <1 2>; link-frequencies = /bits/ 64 <297000000>; }; }; }; };
# dts: &sensor { status = "disabled"; };
# tier: 3 release

. /tests/scenarios/described.sh

# The board's RAM stands in for a sensor with pages, as in described/pages.sh. 0xfe is the page.
# The wait after the page makes the race likely.
cat >/tmp/paged.toml <<'END'
version = 1
name = "paged"
address = 0x50
widths = [8, 8]
power = { clock = 24_000_000 }
stream = { start = [[0xfe, 0x00], [0x3e, 0x91]], stop = [[0xfe, 0x00], [0x3e, 0x11]] }
settings = { before = [[0xfe, 0x00]] }
frame_length = { register = 0x41, bytes = 2 }
exposure = { register = 0x03, bytes = 2, margin = 1 }
gain = { register = 0xb6, law = "linear", unit = 16, max = 255 }
mirror = { register = 0x17, mask = 0x01, before = [[0xfe, 0x01], { wait_ms = 1 }] }

[[mode]]
size = [1920, 1080]
format = "RGGB10"
lanes = 2
link_frequency = 297_000_000
fps = 30
frame_length = 1125
setup = [[0xfe, 0x00], [0x41, 0x04, 0x65]]
END
build /tmp/paged.toml
load
cmd power 0 on
cmd chgmode 0 1
echo >$SIM/log
# Frames at 30 a second, an exposure loop, and a user who switches the mirror.
echo 600 33333 >$SIM/chip/vd/fire &
for round in $(seq 300); do
	echo "quiet set 0 expt $((10000 + round % 2 * 5000))" >/proc/ctl_sen/cmd
	usleep $((round * 7919 % 9000))
	echo "quiet set 0 flip $((round % 2))" >/proc/ctl_sen/cmd
	usleep $((round * 4721 % 9000))
	echo "quiet set 0 expt $((11000 + round % 2 * 5000))" >/proc/ctl_sen/cmd
done
wait
bus_writes | awk '$1 == "fe" { page = $2 } $1 == "17" && NF == 2 { all++; bad += page != "01" }
	$1 == "03" && page != "00" { bad++ } END { print all, bad + 0 }' >/tmp/counts
read -r all bad </tmp/counts
cmd power 0 off
between "the mirror's writes" "$all" 290 310
equal "the writes that went to the wrong page" "$bad" 0
