#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# All four access types reach the bus as written, and a delay row is a pause.
# load: no
# dts: &i2c0 { camera@50 { compatible = "ctl-sen,scripted"; reg = <0x50>; firmware-name = "a", "b", "c";
# dts:     ctl-sen,bus-code = <0x200f>; ctl-sen,size = <640 480>; ctl-sen,fps-x100 = <3000>;
# dts:     port { endpoint { data-lanes = <1>; link-frequencies = /bits/ 64 <100000000>; }; }; }; };
# dts: &sensor { status = "disabled"; };
# tier: 3 release

. /tests/scenarios/camera.sh

printf '0xa0,0x0102,0x03,0x1608\n0xa0,0x04,0x05,0x0808\n' >/lib/firmware/a
printf '0x00,0x0000,0x32,0x1608\n0xa0,0x0607,0x0809,0x1616\n' >/lib/firmware/b
printf '0xa0,0x0a,0x0b0c,0x0816\n' >/lib/firmware/c
load
cmd power 0 on
echo >$SIM/log
cmd wakeup 0
cmd sleep 0
# The two bare registers read back the last write of the set-up and of the start.
equal "the messages" "$(bus_writes | tr '\n' ,)" "01 02 03,04 05,06 07 08 09,04,06 07,0a 0b 0c,"
between "the pause in ms" "$(awk '$3 == "write" { time[n++] = $1 }
	END { print int((time[2] - time[1]) / 1e6) }' $SIM/log)" 50 65
between "the pause between two writes in us" "$(awk '$3 == "write" { start[++n] = $1; end[n] = $7 }
	END { print int((start[2] - end[1]) / 1e3) }' $SIM/log)" 200 300
