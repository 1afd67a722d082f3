#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The dumps have the vendor's sections and columns, from live state.
# tier: 1 release

. /tests/scenarios/camera.sh

# dump MASK: prints it with single blanks.
dump() {
	cmd dbg 0 "$1" | sed 's/  */ /g; s/^ //'
}

check_dumps() {
	dump 0x1 | sed -n '2,/cur_senmode/p' | diff -u /tests/fixtures/dumps/os05a10-0x1.txt -
	dump 0x4 | sed '1d;$d' | diff -u /tests/fixtures/dumps/os05a10-0x4.txt -
	echo "ok: the dumps"
}

idle
check_dumps
equal "the state" "$(status powered) $(status output)" "no OFF"
start_stream
check_dumps
equal "the state" "$(status powered) $(status output)" "yes RUNNING"

dmesg -c >/dev/null
cmd dbg 0 0x5 >/tmp/read
dmesg | sed 's/^[^]]*] ctl_sen: //' | diff -u /tmp/read -
equal "a second read" "$(md5sum </proc/ctl_sen/cmd)" "$(md5sum </tmp/read)"

set_ctrl vertical_blanking=3046,exposure=1500,analogue_gain=256,vertical_flip=1
equal "the rates" "$(status dft) $(status chg) $(status cur)" "3000 1500 1500"
equal "the settings" "$(status expt) $(status gain) $(status flip)" "20000 2000 2"
stop_stream
set_size 2592 1944
equal "the other mode" "$(status valid.w) $(status stpix) $(status cur_senmode)" "2592 B 3"

equal "the dumps of a combined mask" "$(cmd dbg 0 0x87 | sed -n 's/^=====\(.*\)=====$/\1/p' | xargs)" \
	"sensor info sensor status sensor ext info sensor driver info sensor name and id"
contains "the wiring" "$(dump 0x2)" '^24000000 3 yes yes 5000 15000$'
contains "the wiring" "$(dump 0x2)" '^4 720000000 yes'
contains "the table" "$(cmd dbg 7 0x80)" 'id 0: os05a10 0-0036'
contains "an unknown bit" "$(cmd dbg 0 0x180)" 'mask bits 0x100 are not supported'
equal "the answer to ?" "$(cmd '?' | md5sum)" "$(md5sum </proc/ctl_sen/help)"
dmesg -c >/dev/null
contains "a quiet dump" "$(cmd quiet dbg 0 0x1)" 'sensor status'
equal "its lines in the kernel log" "$(dmesg | wc -l)" 0
