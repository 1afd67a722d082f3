#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Bursts, updates, polls and short waits reach the bus, from the module and from senctl alike.
# load: no
# dts: &i2c0 { camera@50 { compatible = "ctl-sen,scripted"; reg = <0x50>; firmware-name = "a", "b", "b";
# dts:     ctl-sen,bus-code = <0x200f>; ctl-sen,size = <640 480>; ctl-sen,fps-x100 = <3000>;
# dts:     port { endpoint { data-lanes = <1>; link-frequencies = /bits/ 64 <100000000>; }; }; }; };
# dts: &sensor { status = "disabled"; };
# tier: 3 debug

. /tests/scenarios/camera.sh

script=/tests/fixtures/scripts/version-2.txt
messages="10 5a,11 01 02 03 04,10,10 55,11,20 01 02 03,"
echo 'version 2
send 0xa0,0x20,0x01,0x02,0x03' >/lib/firmware/b
echo 'version 2
poll 0xa0,0x11,0x80,0x0808,0x80,20' >/tmp/never

echo >$SIM/log
senctl script run --bus 0 $script
senctl script run --bus 0 /lib/firmware/b
equal "senctl's messages" "$(bus_writes | tr '\n' ,)" "$messages"
refused 'never:2: the poll has timed out: register 0x0011 holds 0x1' senctl script run --bus 0 /tmp/never

cp $script /lib/firmware/a
load
cmd power 0 on
echo >$SIM/log
cmd wakeup 0
# The supervision's reads follow the last row.
equal "the module's messages" "$(bus_writes | sed '/^20 01/q' | tr '\n' ,)" "$messages"
between "the wait in us" "$(awk '$3 == "read" { end = $7 } $3 == "write" { start = $1 } / 20 01 02 03/ { exit }
	END { print int((start - end) / 1e3) }' $SIM/log)" 2500 3300

unbind scripted 0-0050
cp /tmp/never /lib/firmware/a
bind scripted 0-0050
cmd power 0 on
echo >$SIM/log
refused 'timed out' cmd wakeup 0
between "the time from a poll's first read to its last in us" "$(awk '$3 == "write" && NF == 8 && $8 == "11" {
	if (!first) first = $1; last = $1 } END { print int((last - first) / 1e3) }' $SIM/log)" 20000 22500
equal "the writes after it" "$(bus_writes | grep -c '^20')" 0
