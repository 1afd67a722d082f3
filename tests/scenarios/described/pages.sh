#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor with 8-bit addresses gets its page before each batch, at VD too. A gain that is slower than
# the exposure goes a frame ahead of it. The board's RAM stands in for it, and another chip gives VD.
# board: os05a10
# load: no
# dts: &i2c0 { camera@50 { compatible = "ctl-sen,described"; reg = <0x50>; firmware-name = "camera.sen"; clocks = <&mclk>;
# dts: interrupt-parent = <&gpio>; interrupts = <LINE_VD IRQ_TYPE_EDGE_RISING>;
# dts: port { endpoint { data-lanes = <1 2>; link-frequencies = /bits/ 64 <297000000>; }; }; }; };
# dts: &sensor { status = "disabled"; };
# tier: 3 release

. /tests/scenarios/described.sh

echo 'struct reg regs_1920x1080[] = { {0xfe, 0x00}, {0x41, 0x04}, {0x42, 0x65}, {0x17, 0x80}, {0xfe, 0x03}, {0x02, 0x56} };' >/tmp/table.c
senctl sensor new /tmp/table.c --like gc2053 2>/dev/null | sed '/^law = "table"/a delay = 3' >/tmp/draft.toml
fill /tmp/draft.toml 'format="RGGB10"' lanes=2 link_frequency=297_000_000 clock=24_000_000 fps=30
build /tmp/draft.toml
i2ctransfer -y 0 w3@0x50 0xf0 0x20 0x53
load
cmd power 0 on
echo >$SIM/log
cmd chgmode 0 1
equal "the start" "$(bus_writes | tr '\n' ,)" \
	"fe 00,41 04 65,17 80,fe 03,02 56,fe 00,17,17 80,fe 00,41 04 65,03 01 52,b4 00,b3 00,b8 01 00,b1 01 00,fe 00,3e 91,"

# frame_start: gives one VD, and prints what is sent within its frame.
frame_start() {
	echo >$SIM/log
	echo 1 >$SIM/chip/vd/fire
	usleep 25000
	bus_writes | tr '\n' ,
}

frame_start
cmd set 0 expt 20000 gain 1500
equal "the first batch" "$(frame_start)" "fe 00,b3 20,b9 1b,b1 01 10,"
equal "the second" "$(frame_start)" "fe 00,03 02 a3,"
equal "the third" "$(frame_start)" ""
