#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Ids come from an alias, else the cfg file, else the lowest free; a ninth device has none.
# load: no
# dts: #define CAMERA(a) cam_##a: camera@a { compatible = "ovti,os05a10"; reg = <0x##a>; clocks = <&mclk>; port { endpoint { data-lanes = <1 2 3 4>; link-frequencies = /bits/ 64 <720000000>; }; }; };
# dts: #define CHIP(a) chip-a { compatible = "sim,chip"; sim,model = "os05a10"; sim,bus = <&i2c0>; sim,address = <0x##a>; sim,clock = <&mclk>; };
# dts: #define EACH(x) x(10) x(11) x(12) x(13) x(14) x(15) x(16) x(17)
# dts: &i2c0 { EACH(CAMERA) };
# dts: / { EACH(CHIP) aliases { ctl-sen0 = &cam_16; }; };
# tier: 3 debug

. /tests/scenarios/camera.sh

printf '[I2C]\nid_1_i2c_id = 0\nid_1_i2c_addr = 0x15\n' >/tmp/ids.cfg
load sen_cfg_path=/tmp/ids.cfg
equal "the devices by id" "$(cmd dbg 0 0x80 | sed -n 's/^  id .: os05a10 0-00//p' | xargs)" \
	"16 15 36 10 11 12 13 14"
contains "the kernel log" "$(dmesg)" '0-0017: has no id'
equal "the device of id 1" "$(column device dbg 1 0x2)" 0-0015

# The camera that the receiver has comes last this time, and works without an id.
unbind os05a10 0-0036
unbind os05a10 0-0017
bind os05a10 0-0017
bind os05a10 0-0036
contains "the kernel log" "$(dmesg)" '0-0036: has no id'
set_ctrl exposure=1500
near "the level" "$(frame level)" 402 2
