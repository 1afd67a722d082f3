#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The timeline names the very frame in which each change shows.
# board: imx317
# tier: 3 debian-5.10
# tier: 3 release

. /tests/scenarios/camera.sh

refused 'no ctl_sen event' senctl timeline --ms 100 -o /tmp/none.svg
set_size 1920 1080
cmd power 0 on
cmd set 0 expt 2000 gain 1000
start_stream
senctl timeline --ms 1500 --json -o /out/timeline.svg >/tmp/timeline &
recorder=$!
for expt in 3000 4000 5000 6000 7000; do
	usleep 171000
	cmd set 0 expt $expt gain $((expt / 2))
done
wait $recorder
stop_stream

# The count of VDs is one more than the sequence number.
brighter=$(awk '{ sub(/seq=/, "", $1); sub(/.*level=/, "", $NF) }
	NR > 1 && $NF + 0 > last + 5 { print $1 + 1, $1 + 1 } { last = $NF }' /tmp/stream | xargs)
equal "the changes that showed" "$(echo "$brighter" | wc -w)" 10
equal "the frames that were due" "$(sed -n 's/.*"due_frame": \([0-9]*\).*/\1/p' /tmp/timeline | xargs)" "$brighter"
for mark in asked sent due; do
	equal "the marks for $mark" "$(grep -c "class=\"$mark\"" /out/timeline.svg)" 10
done
equal "the trace buffers left" "$(ls /sys/kernel/tracing/instances)" ""
