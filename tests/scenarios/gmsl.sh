# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Ways to drive cameras behind the deserializer, which has id 0. Links are 0 to 3.

. /tests/scenarios/camera.sh

deserializer() {
	media-ctl -e 'max96712 0-0029'
}

# bus_of LINK: prints the number of its I2C bus.
bus_of() {
	basename "$(readlink "/sys/bus/i2c/devices/0-0029/channel-$1")" | cut -d- -f2
}

# use_sensor LINK: points set_ctrl and its kin at that link's OS05A10.
use_sensor() {
	SUBDEV=$(media-ctl -e "os05a10 $(bus_of "$1")-0036")
}

# link_status LINK HEADING: prints a value of that link's section in the dump.
link_status() {
	cmd dbg 0 0x1 | grep -A 2 -- "-LINK_$(echo ABCD | cut -c $(($1 + 1)))-" |
		awk -v heading="$2" 'NR == 2 { for (i = 1; i <= NF; i++) if ($i == heading) at = i }
			NR == 3 { print $at }'
}

# sees NODE...: each must capture the test card.
sees() {
	for node; do
		contains "video$node" "$(frames measure -d "/dev/video$node" --skip 1)" "$CARD"
	done
}

# unbuffered NODE: prints how many frames have reached the simulated receiver intact and found no buffer.
unbuffered() {
	sed -n 's/^no_buffer //p' "$SIM"/*/"video$1"
}

# capture NODE...: captures in the background, into /tmp/videoNODE.
capture() {
	for node; do
		: >"/tmp/video$node"
		if on_debug_kernel && [ -z "${RECEIVER:-}" ]; then
			unbuffered "$node" >"/tmp/unbuffered$node"
		fi
		frames measure -d "/dev/video$node" --count 0 --timeout-ms 20000 >>"/tmp/video$node" 2>&1 &
		echo $! >"/tmp/pid$node"
	done
	flowing "$@"
}

# flowing NODE...: waits until each has had five more frames.
flowing() {
	local wanted
	for node; do
		wanted=$(($(wc -l <"/tmp/video$node") + 5))
		while [ "$(wc -l <"/tmp/video$node")" -lt $wanted ]; do
			kill -0 "$(cat "/tmp/pid$node")" || fail "video$node ended: $(tail -n 1 "/tmp/video$node")"
			usleep 50000
		done
	done
}

release() {
	for node; do
		kill "$(cat "/tmp/pid$node")"
		wait "$(cat "/tmp/pid$node")" 2>/dev/null || true
	done
}

# latest NODE KEY
latest() {
	word "$2" "$(tail -n 1 "/tmp/video$1")"
}

# unbroken NODE...: since its capture began, each has had every frame, whole. On the debug kernel
# the capture cannot always keep up, so as many may be missing there as have found no buffer.
unbroken() {
	local missing excused
	for node; do
		cp "/tmp/video$node" /tmp/captured
		excused=0
		[ ! -e "/tmp/unbuffered$node" ] || excused=$(($(unbuffered "$node") - $(cat "/tmp/unbuffered$node")))
		missing=$(awk '{ now = substr($1, 5) + 0 } NR > 1 { gaps += now > last ? now - last - 1 : 1e6 }
			{ last = now } END { print gaps + 0 }' /tmp/captured)
		between "video$node's lost frames" "$missing" 0 $excused
		equal "video$node's whole frames" "$(grep -c "$CARD" /tmp/captured)" "$(wc -l </tmp/captured)"
	done
}

# each KEY CHIP...: prints that value from the state of each chip.
each() {
	local key="$1" part
	shift
	for part; do
		sim "$part/state" "$key"
	done | xargs
}

# links KEY: prints the deserializer's linkN_KEY for all four links.
links() {
	local link
	for link in 0 1 2 3; do
		chip "link${link}_$1"
	done | xargs
}

# bits CHIP REGISTER MASK: prints those bits of a register.
bits() {
	local value
	value=$(sim "$1/registers" "$2")
	printf '0x%02x' $((0x${value:-0} & $3))
}

# route ROUTES: sets the deserializer's routes, which needs the streams API.
route() {
	media-ctl -R "'$(media-ctl -p | sed -n 's/^- entity [0-9]*: \(.* 0-0029\) .*/\1/p')' [$1]"
}

# embeds NODE WIDTH: it must capture two whole rows of embedded data.
embeds() {
	rm -f /tmp/embedded
	timeout 10 v4l2-ctl -d "$1" --stream-mmap --stream-count=1 --stream-to=/tmp/embedded 2>/dev/null ||
		fail "video$1 had no embedded data"
	equal "the bytes of embedded data, and the wrong ones" "$(od -An -v -tu1 /tmp/embedded | awk -v width="$2" '
		{ for (i = 1; i <= NF; i++) { bad += $i != (16 * int(n / width) + n % width) % 256; n++ } }
		END { print n, bad }')" "$((2 * $2)) 0"
}
