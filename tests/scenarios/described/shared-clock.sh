#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Two different described sensors hang on one adjustable clock. One has tables for 24 MHz, the other
# for 27 MHz, and the second is bound a few seconds after the first. The first gets its 24 MHz back,
# and refuses to start while the second is on.
# The control is the first sensor before the second has appeared.
# board: described
# load: no
# dts: &mclk { sim,rates = <24000000 27000000>; }; &csi_in { sim,streams = <1>; };
# dts: / { csib { compatible = "sim,csi2-receiver"; port { csib_in: endpoint {
# dts:     remote-endpoint = <&sensorb_out>; data-lanes = <1 2>; }; }; };
# dts:   chipb { compatible = "sim,chip"; sim,model = "registers"; sim,address = <0x10>; sim,bus = <&i2c0>; }; };
# dts: &i2c0 { camera@10 { compatible = "ctl-sen,described"; reg = <0x10>; firmware-name = "other.sen";
# dts:   clocks = <&mclk>; port { sensorb_out: endpoint { remote-endpoint = <&csib_in>; data-lanes = <1 2>;
# dts:   link-frequencies = /bits/ 64 <405000000>; }; }; }; };
# tier: 3 release

. /tests/scenarios/described.sh

cat >/tmp/other.toml <<END
version = 1
name = "other"
address = 0x10
widths = [16, 8]
power = { clock = 27_000_000 }
stream = { start = [[0x0100, 0x01]], stop = [[0x0100, 0x00]] }

[[mode]]
size = [1280, 720]
format = "RGGB10"
lanes = 2
link_frequency = 405_000_000
fps = 30
frame_length = 750
setup = [[0x0301, 0x05]]
END
build $SENSORS/os05a10.toml
load
node=/dev/$(basename /sys/devices/platform/csi/video4linux/video*)
shows_card -d "$node"
equal "control: the first sensor's clock" "$(chip clock)" 24000000
sleep 2

senctl sensor build /tmp/other.toml --install -o /tmp >/dev/null
sleep 2
equal "the rate that the second has left" "$(cat /sys/kernel/debug/clk/mclk/clk_rate)" 27000000
shows_card -d "$node"
equal "the first sensor's clock" "$(chip clock)" 24000000
sleep 2

cmd power 1 on
refused 'Device or resource busy' frames measure -d "$node"
contains "the kernel log" "$(dmesg)" '0-0036: the input clock is now 27000000 Hz .* another device uses it'
cmd power 1 off
shows_card -d "$node"
