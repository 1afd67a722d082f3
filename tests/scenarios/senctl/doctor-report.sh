#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The doctor's report has what a maintainer needs, and nothing private: without the module, for a
# camera that fails, and for one that works.
# load: no
# dts: / { model = "Report board"; serial-number = "private-serial"; };
# dts: &i2c0 { eeprom@51 { compatible = "nobody,drives"; reg = <0x51>; label = "private-label"; };
# dts:     camera@12 { compatible = "ovti,os05a10"; reg = <0x12>; clocks = <&lost>; port { endpoint {
# dts:         data-lanes = <1 2 3 4>; link-frequencies = /bits/ 64 <720000000>; }; }; }; };
# dts: / { lost: clock-lost { compatible = "nobody,drives"; #clock-cells = <0>; }; };
# tier: 3 release

. /tests/scenarios/doctor.sh

cd /tmp
hostname private-host
echo 'ctl_sen: private-message' >/dev/kmsg

refused 'fault at module: ctl_sen is not loaded' senctl doctor --report
equal "the first line" "$(head -n 1 ctl_sen-report.txt)" 'ctl_sen report, format 1'
equal "the version" "senctl $(part senctl)" "$(senctl --version)"
equal "the kernel" "$(part uname)" "$(uname -srvm)"
reports board '^model: Report board$'
reports findings 'ctl_sen is not loaded'
for title in 'module parameters' drivers failures channels; do
	reports "$title" '^\(cannot be read: /.*ctl_sen.*No such file'
done
reports devices '^0-0036: /i2c0/camera@36, no driver$'
reports 'device tree' '^/i2c0/camera@36 \{' 'compatible = "ovti,os05a10";' 'reg = <0x36>;' \
	'data-lanes = <0x1 0x2 0x3 0x4>;' '^/csi \{' 'regulator-name = "cam-2v8";' '^/clock-lost \{'

su user -c 'senctl doctor --report /tmp/user.txt' || true
contains "a user's log" "$(part 'kernel log' user.txt)$(part 'deferred devices' user.txt)" 'cannot be read'

echo 1 >$SIM/chip/unplug
load
refused 'The report is in ctl_sen-report.txt' senctl doctor --report
reports findings '^0-0036 .*fault at power: its probe failed'
reports 'module parameters' '^keep_power: N$'
reports drivers '^ovti,os05a10 '
reports channels '^\(none\)$'
reports 'kernel log' ' err +os05a10 0-0036: .*no answer'
reports 'deferred devices' '^0-0012'

echo 0 >$SIM/chip/unplug
bind os05a10 0-0036
output=$(senctl doctor 0-0036 --report)
contains "the output" "$output" '^0-0036 .*ok: .*VD in step'
contains "the output" "$output" '^The report is in ctl_sen-report.txt'
reports findings '^0-0036 .*ok: 2688x1946 BA10'
reports channels '^0-0036:' '^state.id 0$' '^vd.vd_source IRQ$' '^power.supplies 3$'
reports 'kernel log' '0-0036: is ctl_sen id 0'
reports 'media graph' '^/dev/media0 ' '"os05a10 0-0036" \(/dev/v4l-subdev' \
	'source 0/0: 2688x1946, code 0x300a' 'link 0 -> ".*":0, enabled' '2688x1946 BA10, [0-9]+ bytes a line'
reports devices '^0-0036: /i2c0/camera@36, driver os05a10$'
lacks "the report" "$(cat ctl_sen-report.txt)" 'private-|Kernel command line|Booting Linux'
cp ctl_sen-report.txt /out

json=$(senctl doctor 0-0036 --json --report other.txt)
contains "the JSON" "$json" '"camera": "0-0036"'
contains "the JSON" "$json" '"report": "other.txt"'
equal "the other file's findings" "$(part findings other.txt | cut -d ' ' -f 1,3)" '0-0036 ok:'
lacks "the JSON without a report" "$(senctl doctor 0-0036 --json)" '"report"'
refused 'cannot write /absent/a.txt: No such file' senctl doctor --report /absent/a.txt
refused 'needs root' su user -c 'senctl doctor --report /tmp/user.txt'
