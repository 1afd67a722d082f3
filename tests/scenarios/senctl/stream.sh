#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl stream exposes, drops what a slow reader misses, outlives a recovery, and ends with its reader.
# board: made-up
# load: no
# tier: 1 release

. /tests/scenarios/described.sh

build $SENSORS/made-up.toml
load
FRAME=$((6 + 640 * 480 * 3 / 2))

# Reads one frame from the standard input, and prints its mean luma, from a few rows.
brightness() {
	dd bs=$FRAME count=1 iflag=fullblock status=none of=/tmp/frame
	for row in 60 180 300 420; do
		od -An -v -tu1 -j $((6 + 640 * row)) -N 640 /tmp/frame
	done | awk '{ for (i = 1; i <= NF; i++) sum += $i } END { print int(sum / 2560) }'
}

skip() {
	dd bs=$FRAME count="$1" iflag=fullblock status=none of=/dev/null
}

senctl stream --count 3 --half >/tmp/half
equal "the header" "$(head -n 1 /tmp/half)" "YUV4MPEG2 W320 H240 F3000:100 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED"
equal "the bytes after it" "$(tail -n +2 /tmp/half | wc -c)" $((3 * (6 + 320 * 240 * 3 / 2)))

# Anyone who may use the nodes may stream.
chmod 666 /dev/video0 /dev/media0 $SUBDEV
mkfifo /tmp/pipe
su user -c 'senctl stream --black 32' >/tmp/pipe 2>/tmp/said &
exec 3</tmp/pipe
read -r _ <&3
skip 20 <&3
usual=$(brightness <&3)
between "the usual brightness" "$usual" 70 140
for light in 3 2000 100; do
	order chip light $light
	skip 70 <&3
	near "the brightness in $light% of the light" "$(brightness <&3)" "$usual" 5
	settled="$(ctrl exposure) $(ctrl analogue_gain)"
	skip 15 <&3
	equal "the controls a moment later" "$(ctrl exposure) $(ctrl analogue_gain)" "$settled"
done

# The frame that was being written is old, and the next is not.
sleep 1
order chip light 0
sleep 1
skip 1 <&3
between "the brightness after a pause, in the dark" "$(brightness <&3)" 16 17
order chip light 100
order chip reset
skip 70 <&3
near "the brightness after a recovery" "$(brightness <&3)" "$usual" 5
equal "the recoveries" "$(status losses)" 1

refused 'in use' senctl stream --count 1
exec 3<&-
wait $!
equal "its last words" "$(cat /tmp/said)" ""

set_ctrl exposure=20
senctl stream --manual --count 8 >/dev/null
equal "the exposure with --manual" "$(ctrl exposure)" 20
refused 'pipe it into a player' sh -c 'senctl stream >/dev/ttyAMA0'
faultless chip
