#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# After Ctrl-C or SIGTERM, the user's camera is on stream 0 again, and no file or trace buffer is left.
# board: gmsl
# receiver: unicam
# tier: 3 release

. /tests/scenarios/gmsl.sh

chosen() {
	v4l2-ctl -d "$(deserializer)" --get-ctrl stream_0_link | awk '{ print $2 }'
}

is_streaming() {
	[ "$(sim imager2/state streaming)" = 1 ]
}

is_recording() {
	[ -n "$(ls /sys/kernel/tracing/instances)" ]
}

# interrupt SIGNAL CONDITION ARGUMENT...: sends senctl that signal once the condition holds.
interrupt() {
	local signal="$1" condition="$2" code=0
	shift 2
	(until $condition; do usleep 10000; done && kill "-$signal" "$(cat /tmp/pid)") &
	# shellcheck disable=SC2016
	sh -c 'echo $$ >/tmp/pid; exec senctl "$@"' sh "$@" || code=$?
	wait
	equal "the status of $1" $code $((128 + signal))
	equal "the camera on stream 0 after $1" "$(chosen)" 0
	equal "the files after $1" "$(ls -A /tmp/empty)" ""
}

mkdir /tmp/empty
senctl snap "$(bus_of 0)-0036" --width 64 >/dev/null
interrupt 2 is_streaming doctor "$(bus_of 2)-0036" --report /tmp/empty/report.txt
interrupt 15 is_streaming snap "$(bus_of 2)-0036" --skip 100 -o /tmp/empty/snap.png

[ -e /sys/kernel/tracing/instances ] || mount -t tracefs none /sys/kernel/tracing
interrupt 15 is_recording timeline --ms 60000 -o /tmp/empty/timeline.svg
equal "the trace buffers" "$(ls /sys/kernel/tracing/instances)" ""
