#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The report covers a deserializer and each of its cameras, the one that is unplugged too.
# board: gmsl
# load: no
# tier: 3 release

. /tests/scenarios/doctor.sh

cd /tmp
echo 1 >$SIM/cam3/unplug
load
refused 'fault at lock' senctl doctor --report
cp ctl_sen-report.txt /out
reports findings '^1-0036 .*ok: ' 'i2c@3/camera@36 .*fault at lock'
reports channels '^0-0029:' '^link_d.fails_at lock' '^3-0036:'
reports 'kernel log' 'max96712 0-0029: ' 'os05a10 2-0036: '
reports 'media graph' '"max96712 0-0029"' '"os05a10 3-0036"'
reports 'device tree' '^/i2c0/deserializer@29 \{' 'i2c@3 \{'
equal "the sensors' nodes" "$(part 'device tree' | grep -c '"ovti,os05a10"')" 4
