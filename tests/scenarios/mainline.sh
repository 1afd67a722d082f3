# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Unedited drafts from mainline's drivers, and those drivers beside them.

. /tests/scenarios/described.sh

DRAFT=/tmp/draft.toml
STEPS=200
ANALOGUE_GAIN=0x9e0903 DIGITAL_GAIN=0x9f0905 HFLIP=0x980914 VFLIP=0x980915

# draft SENSOR: drafts a description from that driver's source.
draft() {
	sensor=$1
	device=$(basename /sys/bus/i2c/devices/0-00??)
	senctl sensor new "/tests/linux/$sensor.c" --address "0x${device#0-00}" >$DRAFT 2>/tmp/warnings
	none_of 'differs from the driver' cat /tmp/warnings
}

# drafted SECTION: tells whether the draft has that section.
drafted() {
	grep -q "^\[$1\]" $DRAFT
}

# Prints the ranges of the bound driver as options of `frames sweep`, with the most exposure at the least blanking.
ranges() {
	local least
	v4l2-ctl -d $SUBDEV --set-subdev-fmt "pad=0,$format" >/dev/null
	least=$(ctrl vertical_blanking min)
	set_ctrl "vertical_blanking=$((least + 2))"
	set_ctrl "vertical_blanking=$least"
	echo "--vblank $least,$(ctrl vertical_blanking max)"
	echo "--exposure $(ctrl exposure min),$(($(ctrl exposure max) - least))"
	echo "--gain $ANALOGUE_GAIN=$(ctrl analogue_gain min),$(ctrl analogue_gain max)"
	! drafted line_length || echo "--hblank $(ctrl horizontal_blanking default),$(ctrl horizontal_blanking max)"
	! drafted digital_gain || echo "--gain $DIGITAL_GAIN=$(ctrl digital_gain min),$(ctrl digital_gain max)"
}

# sweep FILE: sweeps the bound driver into that file, and prints the bus clocks of its first start.
sweep() {
	# shellcheck disable=SC2046,SC2086
	frames sweep --steps $STEPS $(sed "${narrowing:-}" /tmp/ranges) $options >"$1" 2>/tmp/start || fail "$(cat /tmp/start)"
	sed -n 's/^clocks //p' /tmp/start
}

# compare WIDTH HEIGHT CODE [OPTION...]: sweeps the draft and then mainline's driver in that mode,
# through the draft's ranges. The options are those of `frames sweep`.
# $narrowing, if it is set, is a sed script that edits those ranges for both.
# It leaves the bus clocks of each first start in $peer_clocks and $our_clocks.
compare() {
	format="width=$1,height=$2,code=$3"
	shift 3
	options="$* $(! drafted mirror || echo "--flip $HFLIP") $(! drafted flip || echo "--flip $VFLIP")"

	build $DRAFT
	load
	ranges >/tmp/ranges
	options="$options --hblank-step $(ctrl horizontal_blanking step)"
	our_clocks=$(sweep /tmp/ours)
	rmmod ctl_sen

	if [ -e "/modules/$sensor.ko" ]; then
		xargs modprobe -a <"/modules/$sensor.needs"
		insmod "/modules/$sensor.ko"
	else
		modprobe "$sensor"
	fi
	# A draft has one longest frame for all modes, and no gain below 1. Its other limits are the driver's.
	ranges | paste -d ' ' /tmp/ranges - | sed 's/0x[0-9a-f]*=//g; s/,/ /g' >/tmp/both
	equal "the ranges that differ" "$(awk '$2 < $5 || $3 > $6 || $3 < 0.95 * $6 || /vblank/ && $2 != $5 || /exposure/ && $2 $3 != $5 $6' /tmp/both)" ""
	peer_clocks=$(sweep /tmp/peer)
	unbind "$sensor" "$device"
	rmmod "$sensor"
	# Mainline's imx415 never frees its subdevice state.
	[ "$sensor" != imx415 ] || forget_leaks

	between "the registers after the first start" "$(head -n 1 /tmp/peer | grep -o ' +' | wc -l)" 20 1000
	between "the steps that changed a register" "$(grep -c ' +' /tmp/peer)" $((STEPS / 2)) $((STEPS + 1))
	if ! cmp /tmp/peer /tmp/ours; then
		tr ' ' '\n' </tmp/peer >/tmp/a
		tr ' ' '\n' </tmp/ours >/tmp/b
		fail "$(diff -U 3 /tmp/a /tmp/b | head -n 60)"
	fi
	echo "ok: $sensor leaves the same registers in $STEPS steps; a start takes $our_clocks clocks, and $peer_clocks in mainline"
}
