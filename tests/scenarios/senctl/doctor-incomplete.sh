#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A camera that works is not blamed when its receiver waits for another.
# dts: &i2c0 { camera@10 { compatible = "nobody,drives"; reg = <0x10>;
# dts:     port { absent_out: endpoint { remote-endpoint = <&absent_in>; }; }; }; };
# dts: &csi { port@1 { reg = <1>;
# dts:     absent_in: endpoint { remote-endpoint = <&absent_out>; data-lanes = <1 2>; }; }; };
# tier: 3 release

. /tests/scenarios/doctor.sh

diagnosed 'receiver: its receiver has not completed.*waits for /i2c0/camera@10'
refused 'has not completed' senctl snap -o /tmp/none.png
