# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Ways to work the simulated board without ctl_sen, from its folder in debugfs.

. /tests/scenarios/lib.sh
cd /sys/kernel/debug/sim || exit

# field FILE KEY
field() {
	sed -n "s/^$2 //p" "$1"
}

# put ADDRESS=BYTE,BYTE...: writes runs of registers, in hexadecimal, to the chip at $target.
put() {
	echo "$@" | xargs -n 40 | awk -v target="${target:?}" '{
		for (i = 1; i <= NF; i++) {
			bytes = split($i, part, /[=,]/)
			printf " w%d@%s 0x%s 0x%s", bytes + 1, target, substr($i, 1, 2), substr($i, 3, 2)
			for (j = 2; j <= bytes; j++)
				printf " 0x%s", part[j]
		}
		print ""
	}' | while read -r messages; do
		# shellcheck disable=SC2086
		i2ctransfer -f -y 0 $messages || return
	done
}

# size WIDTH HEIGHT: has imx274 advertise that size.
size() {
	width=$1 height=$2
	v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-selection "target=crop,width=$1,height=$2" >/dev/null 2>&1
}

# expect CODE WIDTH HEIGHT [PAD]: has the stand-in advertise that format.
expect() {
	width=$2 height=$3
	v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-fmt "pad=${4:-1},code=$1,width=$2,height=$3" >/dev/null
}

# quad X% Y% [FRAME]: prints the 2x2 samples there.
quad() {
	local row=$(((height * $2 / 100 & ~1) + height * ${3:-0})) column=$((width * $1 / 100 & ~1))
	for row in $row $((row + 1)); do
		dd if=/tmp/frames bs=4 skip=$(((row * width + column) / 2)) count=1 status=none
	done | od -An -tu2 | xargs
}

# grey [FRAME]: prints the grey patch's signal above black.
grey() {
	echo $(($(quad 85 85 "${1:-0}" | cut -d' ' -f1) - 64))
}

# capture FRAMES
capture() {
	timeout 10 v4l2-ctl --stream-mmap --stream-count="$1" --stream-to=/tmp/frames 2>/dev/null
}

# delay SETTING...: prints after how many frames the settings change the brightness.
delay() {
	local frame=0 before written
	echo >csi/video0
	v4l2-ctl --stream-mmap=16 --stream-count=16 --verbose --stream-to=/tmp/frames >/tmp/times 2>&1 &
	until [ "$(field csi/video0 delivered)" -ge 2 ]; do
		usleep 5000
	done
	echo >log
	put "$@"
	written=$(awk '$3 == "write" { end = $7 } END { printf "%.0f", end / 1000 }' log)
	wait $!

	before=$(grey 0)
	while [ "$(grey $frame)" = "$before" ]; do
		frame=$((frame + 1))
	done
	sed -n 's/.* ts: \([0-9]*\)\.\([0-9]*\).*/\1\2/p' /tmp/times |
		awk -v written="$written" -v frame=$frame '$1 <= written + 0 { n = NR - 1 }
			END { print frame - n }'
}

# period CHIP [PIN]: prints the nanoseconds between its last two frame starts, or rising edges.
period() {
	awk -v chip="$1" -v what="${2:-frame}" '
		$2 == chip && $3 == what && $4 { period = $1 - last; last = $1 }
		END { print period }' log
}

# shows CHIP KEY VALUE [KEY VALUE...]: checks the chip's state.
shows() {
	local chip="$1" key value
	shift
	cat "$chip/state" >/tmp/state
	while [ $# -gt 0 ]; do
		while read -r key value && [ "$key" != "$1" ]; do :; done </tmp/state
		equal "$chip's $1" "$value" "$2"
		shift 2
	done
}

# broke CHIP VIOLATION: checks the last violation, and clears it.
broke() {
	shows "$1" last_violation "$2"
	echo >"$1/state"
}

# tell CHIP WORD...
tell() {
	local chip="$1"
	shift
	echo "$*" >"$chip/control"
}

# at ADDRESS SETTING...: `put`, to the chip at that address.
at() {
	local target="$1"
	shift
	put "$@"
}

# on LINK ADDRESS SETTING...: `at`, with only that link of the deserializer open.
on() {
	at 0x29 "0003=$(printf %x $((255 - (1 << 2 * $1))))"
	shift
	at "$@"
}

# peek ADDRESS REGISTER [COUNT]: reads from a register with a 16-bit address.
peek() {
	i2ctransfer -f -y 0 "w2@$1" $((0x$2 >> 8)) $((0x$2 & 255)) "r${3:-1}"
}

# unanswered ADDRESS
unanswered() {
	refused "No such device or address" peek "$1" 0000
}

# measured KEY [OPTION...]: captures a frame, and prints one of its measurements.
measured() {
	local key="$1"
	shift
	frames measure "$@" | tr ' ' '\n' | sed -n "s/^$key=//p"
}

# counted OUTCOME: the receiver must count frames under OUTCOME alone, or none at all for "".
counted() {
	local report
	usleep 100000
	echo >csi/video0
	report=$(frames measure --count 3 --timeout-ms 200 2>&1) ||
		contains "the capture" "$report" "no frame within"
	equal "what the receiver counted" "$(awk '$2 { print $1 }' csi/video0 | xargs)" "$1"
}

# play FILE: sends a register script through i2c-dev. Device 0x00 stands for a delay in ms.
play() {
	grep -o '0x[0-9a-fx,]*0x1608' "$1" | while IFS=, read -r device register value _; do
		if [ $((device)) -eq 0 ]; then
			usleep $((value * 1000))
		else
			i2ctransfer -y 0 "w3@$((device / 2))" $((register >> 8)) $((register & 255)) \
				"$value" || return
		fi
	done
}

# power_up CAMERA...: switches the deserializer and these cameras on, and waits for their links.
power_up() {
	for camera; do
		echo "poc 1" >"$camera/force"
	done
	echo "pwdnb 1" >chip/force
	usleep 60000
}
