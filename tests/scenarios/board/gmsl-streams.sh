# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Four cameras at full size reach four nodes without a lost frame.
# board: gmsl
# load: no
# dts: #include "stand-in.dtsi"
# dts: &csi_in { link-frequencies = /bits/ 64 <1250000000>; };
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/os05a10.sh
. /tests/fixtures/board/os05a10.sh

expect 0x3007 2688 1944
power_up cam0 cam1 cam2 cam3
at 0x29 0418=39 0943=80
at 0x29 090b=07 090d=00,00,01,01,2b,2b 092d=15 094b=07 094d=00,40,01,41,2b,6b 096d=15
at 0x29 098b=07 098d=00,80,01,81,2b,ab 09ad=15 09cb=07 09cd=00,c0,01,c1,2b,eb 09ed=15
at 0x40 03f0=59 0003=03 0006=20 02be=90 0302=10 0383=00
usleep 1000
at 0x36 "$COMMON" "$PICTURE" "$LINEAR" 4800=40 0100=01
on 2 0x36 3501=05,dc

echo >log
shows_card -d /dev/video3
equal "the streams switched for one node" "$(grep stand-in log | cut -d' ' -f3- | xargs)" \
	"enable $((0x80)) disable $((0x80))"

for node in 0 1 2 3; do
	frames measure -d /dev/video$node --skip 10 --count 30 >/tmp/video$node &
done
wait
for node in 0 1 2 3; do
	equal "good frames on node $node" \
		"$(grep -c "$CARD" /tmp/video$node)" 30
	near "their level" "$(sed -n '$s/.*level=//p' /tmp/video$node)" $((node == 2 ? 402 : 201)) 1
	equal "their sequence" "$(sed -n '1p;$p' /tmp/video$node | cut -d' ' -f1 | xargs)" "seq=10 seq=39"
	v4l2-ctl -d $node --stream-mmap --stream-count=1 --stream-to=/tmp/raw$node 2>/dev/null
done
equal "different views" "$(md5sum /tmp/raw? | cut -d' ' -f1 | sort -u | wc -l)" 4
shows chip violations 0
