#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The cfg file's settings hold from the first frame, and a bad file fails the load.
# load: no
# tier: 3 debian-5.10
# tier: 3 debug

. /tests/scenarios/camera.sh

# try FILE: loads the module, and leaves the kernel's messages in $log.
try() {
	local status=0
	rmmod ctl_sen 2>/dev/null || true
	dmesg -c >/dev/null
	load "sen_cfg_path=$1" 2>/dev/null || status=$?
	log=$(dmesg)
	return $status
}

# fails FILE PATTERN
fails() {
	! try "$1" || fail "$1 was loaded"
	contains "the message" "$log" "$2"
	[ ! -e /proc/ctl_sen ] || fail "/proc/ctl_sen was left behind"
}

cat >/tmp/good.cfg <<'END'
[PRESET]
id_0_expt_time = 5000
id_0_gain_ratio = 4000
[DIRECTION]
id_0_mirror = 1
[POWER]
id_0_pwn pin = 0xFFFFFFFF
id_0_rst_pin = 0x44
id_0_rst_time = 3
id_0_stable_time = 7
id_0_colour = 1
END

check_good() {
	try "$1"
	line=$(frames measure)
	near "the first level" "$(word level "$line")" 402 2
	equal "the first corners" "$(corners "$line")" "green red grey blue"
	equal "the times" "$(column 'rst_time(us)' dbg 0 2) $(column 'stable_time(us)' dbg 0 2)" "3000 7000"
	contains "the warnings" "$log" "$1:7: .*pwdn_pin"
	contains "the warnings" "$log" "$1:11: .*id_0_colour"
	contains "the messages" "$log" 'id_0_rst_pin = 0x44 is not applied'
}
check_good /tmp/good.cfg

# As Notepad saves it in "Unicode".
{
	printf '\377\376'
	sed 's/$/\r/' /tmp/good.cfg | sed 's/./&~/g; 2,$s/^/~/' | tr '~' '\0'
	printf '\0'
} >/tmp/utf16.cfg
fails /tmp/utf16.cfg "utf16.cfg:1: not ASCII text: convert the file with 'senctl cfg convert'"
senctl cfg convert /tmp/utf16.cfg >/tmp/converted.cfg
check_good /tmp/converted.cfg

printf '[MAP]\npath_1 = 0\n' | cat - /tmp/good.cfg >/tmp/off.cfg
for file in /tmp/off.cfg null; do
	try $file
	equal "the exposure with $file" "$(ctrl exposure)" 750
done

printf '[PRESET]\nid_0_expt_time = 10ms\n' >/tmp/bad.cfg
fails /tmp/bad.cfg '/tmp/bad.cfg:2: .*10ms'
fails /tmp/null.cfg '/tmp/null.cfg: no such file'
fails /tmp '/tmp: .*not a regular file'
fails /dev/zero '/dev/zero: .*not a regular file'

{ cat /tmp/good.cfg && yes '#'; } | head -c 65536 >/tmp/full.cfg || true
try /tmp/full.cfg
echo >>/tmp/full.cfg
fails /tmp/full.cfg '/tmp/full.cfg: the file is larger than 64 KiB'

for file in /tests/fixtures/cfg/*.cfg; do
	try "$file"
	equal "a frame with $file" "$(frame whole)" 1
done
