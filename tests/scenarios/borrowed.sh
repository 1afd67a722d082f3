# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Debian's libcamera 0.8, with a sensor that is presented under a name that it knows.

. /tests/scenarios/exposure.sh

export LIBCAMERA_SOFTISP_MODE=cpu

# Loads the module, chooses a mode that is quick to process, and installs the tuning files.
present() {
	build $SENSORS/made-up.toml
	load
	udev_has_seen_all
	case $BOARD in
	os05a10) set_size 1344 972 ;;
	imx317) set_size 1288 734 ;;
	esac
	senctl tuning >/dev/null
	BLACK=$(($(sed -n 's/.*blackLevel: //p' /etc/libcamera/ipa/softisp/ov64a40.yaml) / 64))
}

level() {
	frame level --black "$BLACK" --skip 2
}

# gain_is_true REPORTED LIGHT: the gain in force, as the frames show it, is within 7% of that.
gain_is_true() {
	local gained
	gained=$(level)
	set_ctrl analogue_gain=128
	order chip light $((4 * $2))
	between "the reported gain of $1 in percent of the true one" \
		"$(awk "BEGIN { print 100 * $1 / (4 * $gained / $(level)) }")" 93 107
}
