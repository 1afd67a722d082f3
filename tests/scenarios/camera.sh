# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Ways to drive a camera and to watch the board.

. /tests/scenarios/lib.sh

SIM=/sys/kernel/debug/sim
SUBDEV=/dev/v4l-subdev0

# set_ctrl NAME=VALUE,...
set_ctrl() {
	v4l2-ctl -d $SUBDEV --set-ctrl "$1"
}

# ctrl NAME [min|max|default|flags]: prints a control's value, or that attribute.
ctrl() {
	v4l2-ctl -d $SUBDEV --list-ctrls | sed -n "s/^ *$1 .* ${2:-value}=\([^ ]*\).*/\1/p"
}

# set_size WIDTH HEIGHT
set_size() {
	v4l2-ctl -d $SUBDEV --set-subdev-fmt "pad=0,width=$1,height=$2" >/dev/null
}

# cmd WORDS: runs a /proc command and prints its output.
cmd() {
	local status=0
	echo "$*" 2>/dev/null >/proc/ctl_sen/cmd || status=1
	cat /proc/ctl_sen/cmd
	return $status
}

# column HEADING WORDS: runs a /proc command and prints the first value under HEADING.
column() {
	local heading="$1"
	shift
	cmd "$@" | awk -v heading="$heading" '
		at && !done { print $at; done = 1 }
		!at { for (i = NF; i > 0; i--) if ($i == heading) at = i }'
}

# status HEADING: the same, for `dbg 0 0x1`.
status() {
	column "$1" dbg 0 0x1
}

# word KEY LINE: prints the value of KEY=value in LINE.
word() {
	echo " $2" | sed -n "s/.* $1=\([^ ]*\).*/\1/p"
}

# frame KEY [OPTION...]: captures a frame, and prints one of the measurements.
frame() {
	local key="$1"
	shift
	word "$key" "$(frames measure "$@")"
}

# corners LINE: prints the colours at top left, top right, bottom left and bottom right.
corners() {
	echo "$(word tl "$1") $(word tr "$1") $(word bl "$1") $(word br "$1")"
}

# start_stream [OPTION...]: captures in the background until stop_stream.
start_stream() {
	: >/tmp/stream
	frames measure --count 0 "$@" >>/tmp/stream 2>&1 &
	streamer=$!
	wait_frames 2
}

stop_stream() {
	kill "$streamer" 2>/dev/null || true
	wait "$streamer" 2>/dev/null || true
}

# wait_frames N: waits for N more frames of the background capture.
wait_frames() {
	local wanted=$(($(wc -l </tmp/stream) + $1))
	while [ "$(wc -l </tmp/stream)" -lt $wanted ]; do
		kill -0 "$streamer" 2>/dev/null || fail "the capture ended: $(tail -n 1 /tmp/stream)"
		usleep 30000
	done
}

# settled [KEY]: prints a frame, or one measurement of it, once changes have had time to show.
settled() {
	wait_frames 6
	if [ $# -eq 0 ]; then
		tail -n 1 /tmp/stream
	else
		word "$1" "$(tail -n 1 /tmp/stream)"
	fi
}

# sim FILE KEY: prints a value from one of the board's files.
sim() {
	sed -n "s/^$2 //p" "$SIM/$1"
}

# order CHIP WORD...: gives one of the board's chips a command.
order() {
	local chip="$1"
	shift
	echo "$*" >"$SIM/$chip/control"
}

# chip KEY
chip() {
	sim chip/state "$1"
}

# Waits until the idle sensor has been switched off.
idle() {
	sleep 2
	equal "the idle chip's power" "$(chip powered)" 0
}

# Checks that clock and supplies are off, for the chip and for the kernel.
all_off() {
	equal "the clock" "$(chip clock)" 0
	equal "the supplies that are on" "$(cat /sys/class/regulator/*/state | grep -c '^enabled')" 0
}

# faultless CHIP...: none has seen a rule broken.
faultless() {
	local chip
	for chip; do
		equal "the last rule broken on $chip" "$(sim "$chip/state" last_violation)" none
	done
}

# bus_writes: prints the bytes of each write message in the board's log.
bus_writes() {
	awk '$3 == "write" { $1 = $2 = $3 = $4 = $5 = $6 = $7 = ""; print }' $SIM/log | sed 's/^ *//'
}

# compliant DEVICE
compliant() {
	local report
	report=$(v4l2-compliance -u "$1" 2>&1) || fail "$report"
	contains v4l2-compliance "$report" 'Failed: 0, Warnings: 0'
}

# Whether this is the debug kernel, which is slow, checks for leaks and has the streams API.
on_debug_kernel() {
	[ -e /sys/kernel/debug/kmemleak ]
}

# Whether the kernel lets a receiver start a source's streams one by one.
kernel_has_streams() {
	grep -qw v4l2_subdev_is_streaming /proc/kallsyms
}

# Keeps what has leaked so far out of the check at the end. It is for mainline drivers that leak.
forget_leaks() {
	local order
	on_debug_kernel || return 0
	sleep 6
	for order in scan scan clear; do
		echo $order >/sys/kernel/debug/kmemleak
	done
}

# load [PARAMETER...]
load() {
	insmod /modules/ctl_sen.ko "$@"
}

# unbind DRIVER DEVICE
unbind() {
	echo "$2" >"/sys/bus/i2c/drivers/$1/unbind"
}

# bind DRIVER DEVICE
bind() {
	echo "$2" >"/sys/bus/i2c/drivers/$1/bind"
}

# probe_fails DEVICE PATTERN: the device is unbound, with that message, and switched off.
probe_fails() {
	[ ! -e "/sys/bus/i2c/devices/$1/driver" ] || fail "$1 was bound"
	contains "the kernel log" "$(dmesg)" "$1: .*$2"
	all_off
}

# Suspends the system as far as its devices' last callbacks, and resumes it.
suspend_system() {
	echo platform >/sys/power/pm_test
	echo freeze >/sys/power/state
}
