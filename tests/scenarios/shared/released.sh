#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Files of each released format load, or convert with the command that their error names. The chips
# then get the writes that release 0.1.0 sent, which tests/fixtures/released/*.log hold.
# load: no
# dts: &i2c0 { camera@50 { compatible = "ctl-sen,scripted"; reg = <0x50>; firmware-name = "setup", "start", "stop";
# dts:     ctl-sen,bus-code = <0x200f>; ctl-sen,size = <640 480>; ctl-sen,fps-x100 = <3000>;
# dts:     port { endpoint { data-lanes = <1>; link-frequencies = /bits/ 64 <100000000>; }; }; }; };
# dts: &sensor { compatible = "ovti,os05a10", "ctl-sen,described"; firmware-name = "camera.sen"; };
# dts: / { aliases { ctl-sen0 = &sensor; }; };
# tier: 1 release

. /tests/scenarios/described.sh

RELEASED=/tests/fixtures/released

# sends NAME ID: a start and a stop of that device make the writes in NAME.log. A read's address is no write.
sends() {
	cmd power "$2" on
	echo >$SIM/log
	case $1 in
	script-*) cmd wakeup "$2" ;;
	*) cmd chgmode "$2" 1 3000 ;;
	esac
	cmd sleep "$2"
	awk '{ if (held != "" && $3 != "read") print held; held = "" }
		$3 == "write" { $1 = $2 = $3 = $4 = $6 = $7 = ""; $0 = $0; $1 = $1; held = $0 }
		END { if (held != "") print held }' $SIM/log >"/out/$1.log"
	cmp "/out/$1.log" "$RELEASED/$1.log" || fail "the writes differ from those in $1.log"
	cmd power "$2" off
}

# convert KIND FILE: writes /tmp/converted with the command that the kernel's log names.
convert() {
	contains "the error" "$(dmesg -c)" "'senctl $1 convert'"
	senctl "$1" convert "$2" >/tmp/converted
}

for file in "$RELEASED"/cfg-1*.cfg; do
	dmesg -c >/dev/null
	case $file in
	*utf16* | *full-width*)
		refused 'Invalid argument' load "sen_cfg_path=$file"
		convert cfg "$file"
		file=/tmp/converted
		;;
	esac
	load "sen_cfg_path=$file"
	sends cfg-1 0
	rmmod ctl_sen
done

echo 0xa0,0x20,0x01,0x0808 >/lib/firmware/start
echo 0xa0,0x20,0x00,0x0808 >/lib/firmware/stop
load
for file in "$RELEASED"/script-1*.txt "$RELEASED"/script-1*.csv /tests/fixtures/scripts/version-2.txt; do
	cp "$file" /lib/firmware/setup
	dmesg -c >/dev/null
	case $file in
	*utf16* | *.csv)
		refused 'Invalid argument' bind scripted 0-0050
		convert script "$file"
		cp /tmp/converted /lib/firmware/setup
		;;
	esac
	bind scripted 0-0050
	case $file in
	*/version-2.txt) sends script-2 1 ;;
	*) sends script-1 1 ;;
	esac
	unbind scripted 0-0050
done

unbind os05a10 0-0036
cp $SENSORS/os05a10-1.sen /lib/firmware/camera.sen
rebind 0-0036
sends description-1 0
build $SENSORS/os05a10.toml
rebind 0-0036
sends description-1 0
