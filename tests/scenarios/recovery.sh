# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Faults of whichever chip the board has, and the way back from them.

. /tests/scenarios/described.sh
. /tests/scenarios/gmsl.sh

: "${BOARD:?}"
# shellcheck disable=SC2034
case $BOARD in
os05a10 | described) DEVICE=0-0036 ;;
imx317) DEVICE=0-001a ;;
lt7911uxe) DEVICE=0-0043 ;;
*) DEVICE=0-0029 ;;
esac

# Prints the guest's time, in hundredths of a second.
now() {
	sed 's/ .*//; s/\.//; s/^0*//' /proc/uptime
}

# within SECONDS WHAT COMMAND...: tries the command until it succeeds.
within() {
	local deadline=$(($(now) + $1 * 100)) seconds="$1" what="$2"
	shift 2
	until "$@" >/tmp/tried 2>&1; do
		[ "$(now)" -lt $deadline ] || fail "$what: not within $seconds s: $(tail -n 1 /tmp/tried)"
		usleep 50000
	done
	[ "$(now)" -le $deadline ] || fail "$what: only after $seconds s"
	echo "ok: $what within $seconds s"
}

# Gives the first camera settings of the user's own, and sets $LOOK to what its frames then show.
adjust() {
	LOOK=$CARD
	case $BOARD in
	os05a10 | gmsl)
		[ "$BOARD" != gmsl ] || use_sensor 0
		set_ctrl exposure=1500,vertical_flip=1,vertical_blanking=1054
		LOOK='period_us=40000 .* whole=1 tl=blue tr=grey bl=red br=green level=40[123]'
		;;
	imx317)
		set_size 1288 734
		set_ctrl vertical_blanking=10343
		set_ctrl exposure=5538,vertical_flip=1
		LOOK='period_us=40000 .* whole=1 tl=blue tr=grey bl=red br=green level=40[123]'
		;;
	esac
}

# has_frames COUNT: /tmp/video0 has more than that many, and the last is as the user set it.
has_frames() {
	[ "$(wc -l </tmp/video0)" -gt "$1" ] && tail -n 1 /tmp/video0 | grep -E "$LOOK"
}

# goes_on SECONDS WHAT: the capture of node 0 must have good frames again by itself.
goes_on() {
	within "$1" "frames after $2" has_frames $(($(wc -l </tmp/video0) + 6))
}

# blackout CHIP MILLISECONDS
blackout() {
	echo 1 >"$SIM/$1/power_loss"
	usleep $(($2 * 1000))
	echo 0 >"$SIM/$1/power_loss"
}

# transfers SECONDS: prints how many the bus carries in that time.
transfers() {
	echo >$SIM/i2c0/stats
	sleep "$1"
	sim i2c0/stats transfers
}

# longest_gap: prints the most milliseconds between two whole frames of /tmp/video0.
longest_gap() {
	awk '/whole=1/ { sub(/time_us=/, "", $2); if (last && $2 - last > most) most = $2 - last; last = $2 }
		END { print int(most / 1000) }' /tmp/video0
}

# Loads the module, on the board `described` with the OS05A10's description.
load_any() {
	[ "$BOARD" != described ] || build $SENSORS/os05a10.toml
	load
}
