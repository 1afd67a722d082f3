#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl regs dumps registers under a stream and compares dumps, and snap --raw saves a whole frame.
# board: os05a10
# tier: 1 release

. /tests/scenarios/camera.sh

refused '0-0036 is off' senctl regs 0-0036 0x300a
senctl snap --raw
between "the bytes of the DNG file" "$(wc -c <snap.dng)" $((2688 * 1946 * 2)) $((2688 * 1946 * 2 + 1000))
cp snap.dng /out

v4l2-ctl --stream-mmap >/dev/null 2>&1 &
sleep 1
equal "the ID" "$(senctl regs 0-0036 0x300a 0x300c | xargs)" "version 1 0x300a = 0x53 0x300b = 0x05 0x300c = 0x41"
set_ctrl exposure=0x123
sleep 0.2
senctl regs 0-0036 0x3500 0x350f >/tmp/dump
set_ctrl exposure=0x145
sleep 0.2
equal "the difference" "$(senctl regs 0-0036 0x3500 0x350f --compare /tmp/dump | tail -n +2)" "0x3502 = 0x45  # was 0x23"
equal "what differs from the driver's writes" "$(senctl regs 0-0036 0x3000 0x3fff --written | tail -n +2)" ""
i2ctransfer -f -y 0 w3@0x36 0x35 0x02 0x46
equal "a register that has changed behind the driver's back" "$(senctl regs 0-0036 0x3000 0x3fff --written | tail -n +2)" "0x3502 = 0x46  # was 0x45"
echo 0x3500 >>/tmp/dump
refused 'dump:18: expected REGISTER = VALUE' senctl regs 0-0036 0x3500 --compare /tmp/dump
refused 'in use' senctl sensor verify
kill $!
wait
