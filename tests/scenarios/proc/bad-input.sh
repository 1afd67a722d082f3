#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Bad commands fail with a reason and change nothing, and only root may give any.
# tier: 3 debug

. /tests/scenarios/camera.sh

cmd power 0 on
cmd chgmode 0 1
before=$(v4l2-ctl -d $SUBDEV -l)
echo >$SIM/log

while IFS='|' read -r command why; do
	refused "$why" cmd "$command"
done <<'END'
|a command is missing
d 0 1|unknown command 'd'
dbg 8 1|ID is a number from 0 to 7, not '8'
dbg -1 1|ID is a number
dbg 1 1|no device has that id
dbg 0|MASK is missing
dbg 0 0x100|mask is not supported
dbg 0 0x20000 4|PARAM is a log level
dbg_lv 4|LEVEL is a number from 0 to 3
r_reg 0 0x10000 1|ADDR is a number
r_reg 0 0xffff 2|out of range
w_reg 0 0x100 1 0|D1 is missing
w_reg 0 0x100 1 256 0|D0 is a number from 0 to 255
w_reg 0 0x100 1 0 0 0|unexpected '0'
chgmode 0 0|MODE is a number from 1
chgmode 0 14|no such mode
chgmode 0 auto 4000 3000 3000|no mode fits
set 0 expt 10ms|US is a number
set 0 expt 4294967296|US is a number
set 0 expt 1 expt 2|repeated setting
set 0 gain 2000 expt 1000 100|no short exposure
get 0 colour|unknown record
END
refused 'at most 256 bytes' cmd "dbg $(seq -s ' ' 200)"
refused 'printable ASCII' cmd "$(printf 'dbg 0 \3771')"
equal "the writes" "$(bus_writes)" ""
equal "the controls" "$(v4l2-ctl -d $SUBDEV -l | md5sum)" "$(echo "$before" | md5sum)"

# The extremes are brought into range.
cmd set 0 expt 4294967295 gain 4294967295 fps 1
equal "the most" "$(ctrl exposure) $(column gain get 0 gain)" "65527 247985"
cmd set 0 expt 0 gain 0 fps 4294967295
equal "the least" "$(ctrl exposure) $(column gain get 0 gain) $(column cur get 0 fps)" "4 1000 3000"

refused 'Permission denied' su user -c 'echo r_reg 0 0x300a 1 >/proc/ctl_sen/cmd'
refused 'Permission denied' su user -c 'cat /proc/ctl_sen/cmd'
contains "the help, for anyone" "$(su user -c 'cat /proc/ctl_sen/help')" w_reg

# logged COMMAND: prints what it adds to the kernel log.
logged() {
	dmesg -c >/dev/null
	cmd "$@" >/dev/null || true
	dmesg
}
contains "the log at level 2" "$(logged nonsense)" 'unknown command'
equal "the log of a mode change" "$(logged chgmode 0 3)" ""
cmd dbg_lv 3
contains "the log at level 3" "$(logged chgmode 0 1)" 'loading mode 1'
cmd dbg 0 0x20000 0 >/dev/null
equal "the log at level 0" "$(logged nonsense)" ""
