# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Descriptions drafted from the tables of mainline's drivers, and those drivers beside them.
#
# Each function below drafts one mode, with a flag for each table in the order in which the driver
# writes them. It adds by hand the rows that the driver works out in code, and sets how to sweep.

. /tests/scenarios/described.sh

DRAFT=/tmp/draft.toml
STEPS=1000
ANALOGUE_GAIN=0x9e0903 DIGITAL_GAIN=0x9f0905 HFLIP=0x980914 VFLIP=0x980915

# draft SENSOR TABLE...
draft() {
	sensor=$1
	shift
	# shellcheck disable=SC2046
	senctl sensor new "/tests/linux/$sensor.c" --like "$sensor" $(printf -- '--table %s ' "$@") >$DRAFT 2>/dev/null
	options="--flip $HFLIP --flip $VFLIP"
}

# words be|le NUMBER...: prints each as two bytes.
words() {
	local order="$1" number
	shift
	for number; do
		case $order in
		be) printf ', %d, %d' $((number >> 8)) $((number & 255)) ;;
		le) printf ', %d, %d' $((number & 255)) $((number >> 8)) ;;
		esac
	done
}

# imx219 WIDTH HEIGHT BINNING FRAME_LENGTH LINE_LENGTH
imx219() {
	local binning=$((($3 - 1) * 3))
	format="width=$1,height=$2,code=0x300f"
	draft imx219 imx219_common_regs imx219_2lane_regs
	fill $DRAFT "size=[$1, $2]" 'format="RGGB10"' lanes=2 link_frequency=456_000_000 "frame_length=$4"
	sed -i '/^fps = /d' $DRAFT
	extend $DRAFT "[0x0164$(words be 0 3279 0 2463)], [0x0174, $binning, $binning], [0x016c$(words be "$1" "$2")],
		[0x0624$(words be "$1" "$2")], [0x018c, 10, 10], [0x0309, 10], [0x0162$(words be "$5")],
		[0x0600$(words be 0 1023 1023 1023 1023)]" "pixel_rate = $((182400000 * $3))" "line_length = $5" \
		"min_frame_length = $(($2 + 32))" "line_step = $3" "exposure_min = 4"
	options="$options --line-step $3"
}

# imx290 1080p|720p BITS
imx290() {
	local width=1920 height=1080 link=222750000 hmax=2200 vmax=1125 window=0 clocks='0x18, 0x03'
	local phy='87 55 31 31 31 119 31 23' code=0x300f
	[ "$1" = 1080p ] || width=1280 height=720 link=148500000 hmax=3300 vmax=750 window=0x10 \
		clocks='0x20, 0x00' phy='79 47 23 23 23 87 23 23'
	[ "$2" = 10 ] || code=0x3012
	format="width=$width,height=$height,code=$code"
	draft imx290 imx290_global_init_settings imx290_global_init_settings_290 "imx290_$2bit_settings" "imx290_$1_settings"
	fill $DRAFT "size=[$width, $height]" "format=\"RGGB$2\"" lanes=4 link_frequency=$link clock=37_125_000 fps=60 frame_length=$vmax
	# shellcheck disable=SC2086
	extend $DRAFT "[0x3444$(words le 9504)], [0x3480, 0x49], [0x305c, $clocks, 0x20, 0x01], [0x315e, 0x1a],
		[0x3164, 0x1a], [0x3407, 3], [0x3443, 3], [0x3009, 1], [0x3405, 0x10], [0x3446$(words le $phy)],
		[0x300a$(words le $((3840 >> (16 - $2))))], [0x308c, 0], [0x301c$(words le $hmax)], [0x3007, $window]" "line_length = $hmax"
	options="$options --ignore 3001"
}

# imx335 2592x1944|1312x972
imx335() {
	local converter='[0x3050, 1], [0x341c, 0x47, 0]' margin=9
	[ "$1" = 2592x1944 ] || converter='[0x3050, 0], [0x341c, 0xff, 1]' margin=17
	format="width=${1%x*},height=${1#*x},code=0x3012"
	draft imx335 mipi_data_rate_1188Mbps "mode_$1_regs" imx335_common_regs tpg_disable_regs \
		"mode_$1_vflip_normal" "mode_$1_vflip_inverted"
	fill $DRAFT 'format="RGGB12"' lanes=4 link_frequency=594_000_000 fps=30 frame_length=4500
	sed -i '/^setup = /s/, "[^"]*vflip[^"]*"//g' $DRAFT
	extend $DRAFT "[0x319d, 1], $converter, [0x3a01, 3]" "exposure_margin = $margin" \
		"flip_off = [\"mode_$1_vflip_normal\"]" "flip_on = [\"mode_$1_vflip_inverted\"]"
	options="--flip $VFLIP --ignore 3001,304e,30e9"
}

imx415() {
	format="width=3864,height=2192,code=0x300e"
	draft imx415 imx415_init_table imx415_linkrate_891mbps
	fill $DRAFT 'size=[3864, 2192]' 'format="GBRG10"' lanes=4 link_frequency=445_500_000 clock=37_125_000 fps=30 frame_length=2250
	extend $DRAFT "[0x3008$(words le 0x7f 0x5b)], [0x3033, 5], [0x3115, 0, 0x24], [0x3118$(words le 0xc0 0xe0)],
		[0x311e, 0x24], [0x400c, 0], [0x4074, 1], [0x4004$(words le 0x948)], [0x4001$(words le 3)], [0x3028$(words le 1100)],
		[0x30e2$(words le 50)], [0x30e4, 0], [0x3110, 0], [0x32c8, 1], [0x3390, 1]" "line_length = 13200"
	# After a change of the blanking, mainline works the shutter out from the frame length before it.
	options="$options --ignore 3001 --expose-again"
}

# Prints the ranges of the bound driver as options of `frames sweep`, with the most exposure at the least blanking.
ranges() {
	local least
	v4l2-ctl -d $SUBDEV --set-subdev-fmt "pad=0,$format" >/dev/null
	least=$(ctrl vertical_blanking min)
	set_ctrl "vertical_blanking=$((least + 2))"
	set_ctrl "vertical_blanking=$least"
	echo "--vblank $least,$(ctrl vertical_blanking max) --exposure $(ctrl exposure min),$(($(ctrl exposure max) - least))" \
		"--gain $ANALOGUE_GAIN=$(ctrl analogue_gain min),$(ctrl analogue_gain max)" \
		"$(ctrl digital_gain | sed "s/.*/--gain $DIGITAL_GAIN=$(ctrl digital_gain min),$(ctrl digital_gain max)/")"
}

# Sweeps mainline's driver and then the draft, through the ranges that the former has.
# It leaves the bus clocks of each first start in $peer_clocks and $our_clocks.
compare() {
	local device theirs ours
	device=$(basename /sys/bus/i2c/devices/0-00??)
	modprobe "$sensor"
	theirs=$(ranges)
	# shellcheck disable=SC2086
	frames sweep --steps $STEPS $theirs $options >/tmp/peer 2>/tmp/start || fail "$(cat /tmp/start)"
	peer_clocks=$(sed -n 's/^clocks //p' /tmp/start)
	unbind "$sensor" "$device"
	rmmod "$sensor"
	# Mainline's imx415 never frees its subdevice state. Our module has not been loaded yet.
	[ "$sensor" != imx415 ] || forget_leaks

	build $DRAFT
	load
	ours=$(ranges)
	# Mainline's imx335 ends the blanking at a figure of its own, and the description where the register does.
	[ "$sensor" != imx335 ] || ours=$(echo "$ours" | sed 's/,10[0-9]\{5\} /,133060 /')
	equal "the ranges" "$ours" "$theirs"
	# shellcheck disable=SC2086
	frames sweep --steps $STEPS $theirs $options >/tmp/ours 2>/tmp/start || fail "$(cat /tmp/start)"
	our_clocks=$(sed -n 's/^clocks //p' /tmp/start)
	rmmod ctl_sen

	between "the registers after the first start" "$(head -n 1 /tmp/peer | grep -o ' +' | wc -l)" 60 300
	between "the steps that changed a register" "$(grep -c ' +' /tmp/peer)" $((STEPS / 2)) $((STEPS + 1))
	if ! cmp /tmp/peer /tmp/ours; then
		tr ' ' '\n' </tmp/peer >/tmp/a
		tr ' ' '\n' </tmp/ours >/tmp/b
		fail "$(diff -U 3 /tmp/a /tmp/b | head -n 60)"
	fi
	echo "ok: $sensor leaves the same registers in $STEPS steps; a start takes $our_clocks clocks, and $peer_clocks in mainline"
}
