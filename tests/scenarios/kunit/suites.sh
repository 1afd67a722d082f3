#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The KUnit suites pass inside the module, and an ordinary build has none.
# load: no
# dts: &i2c0 { kunit: kunit@50 { compatible = "ctl-sen,kunit"; reg = <0x50>;
# dts:     port { endpoint { data-lanes = <1 2>; link-frequencies = /bits/ 64 <600000000>; }; }; }; };
# dts: / { aliases { ctl-sen5 = &kunit; }; };
# tier: 1 release
# tier: 2 debug

. /tests/scenarios/camera.sh

dmesg -c >/dev/null
load
none_of 'KTAP|0-0050' dmesg
lacks "the ordinary module" "$(strings /modules/ctl_sen.ko)" 'kunit'
rmmod ctl_sen

insmod /modules/ctl_sen_kunit.ko
dmesg | grep -E ' (not )?ok [0-9]|ASSERTION|Expected|printed'
none_of 'not ok|SKIP' dmesg
for suite in ctl_sen_registry ctl_sen_table; do
	contains "the results" "$(dmesg)" "# $suite: pass:[1-9][0-9]* fail:0 skip:0"
done
