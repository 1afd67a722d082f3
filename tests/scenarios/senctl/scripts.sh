#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A script is replayed only where no driver is, and its import drives the same cameras.
# board: gmsl-isx031
# tier: 3 release

. /tests/scenarios/gmsl.sh

script=/tests/fixtures/board/two-isx031.txt
echo >$SIM/i2c0/stats
refused 'two-isx031.txt:5: a driver owns 0x52' senctl script run --bus 0 $script
echo 0x88,0x02be,0x90,0x1608 >/tmp/alias.txt
refused 'a driver owns 0x88' senctl script run --bus 0 /tmp/alias.txt
contains "a dry run" "$(senctl script run --bus 0 --force --dry-run $script)" 'write to 0x29: \[04, 0b, 00\]'
equal "the transfers so far" "$(sim i2c0/stats transfers)" 0
senctl script run --bus 0 --force /tmp/alias.txt
equal "the pin after a forced write" "$(sim cam0/state mfp0)" 1

printf '%s\n' 0xa0,0x10,0xbeef,0x0816 0x00,0x0000,0x14,0x1608 0xa0,0x12,0x01,0x0808 0x22,0x00,0x00,0x0808 >/tmp/ram.txt
echo >$SIM/log
refused 'ram.txt:4: the write failed' senctl script run --bus 0 /tmp/ram.txt
between "the pause in ms" "$(awk '$5 == "0x50" { gap = $1 - last; last = $1 } END { print int(gap / 1e6) }' $SIM/log)" 20 22
equal "the RAM" "$(i2ctransfer -y 0 w1@0x50 0x10 r3)" "0xbe 0xef 0x01"
refused 'cannot open /dev/i2c-9' senctl script run --bus 9 /tmp/ram.txt

unbind max96712 0-0029
senctl script import $script --size 1920x1536 --name isx031 -o /lib/firmware --force
bind max96712 0-0029
sees 0 1
