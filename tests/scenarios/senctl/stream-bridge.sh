#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl stream waits for a source that is away, ends with its reader meanwhile, and names a change of size.
# board: lt7911uxe
# tier: 3 release

. /tests/scenarios/bridge.sh

change mode 720p60
mkfifo /tmp/pipe
senctl stream --half >/tmp/pipe 2>/tmp/said &
stream=$!
cat /tmp/pipe >/dev/null &
sleep 1
change cable out
sleep 4
kill -0 $stream || fail "it has ended: $(cat /tmp/said)"
kill $!
wait $stream
equal "its last words" "$(cat /tmp/said)" ""

change cable in
(sleep 1 && change mode 1080p60) &
refused 'the source has changed to 1920x1080' sh -c 'timeout 10 senctl stream --half >/dev/null'
