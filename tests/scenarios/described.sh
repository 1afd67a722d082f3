# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Sensors that come as descriptions.

. /tests/scenarios/camera.sh

# shellcheck disable=SC2034
SENSORS=/tests/fixtures/sensors

# build FILE: makes camera.sen of a description.
build() {
	rm -rf /tmp/built
	senctl sensor build "$1" -o /tmp/built >/dev/null
	mv /tmp/built/*.sen /lib/firmware/camera.sen
}

# rebind DEVICE: has the firmware file read again.
rebind() {
	[ ! -e "/sys/bus/i2c/devices/$1/driver" ] || unbind described "$1"
	bind described "$1"
}

# fill FILE KEY=VALUE...: gives a draft the values that it marks as unknown.
fill() {
	local file="$1" pair
	shift
	for pair; do
		grep -q "^${pair%%=*} = \"?\"" "$file" || fail "the draft does not ask for ${pair%%=*}"
		sed -i "s/^${pair%%=*} = \"?\".*/${pair%%=*} = ${pair#*=}/" "$file"
	done
}

# extend FILE LINE...: adds rows to the mode's setup, and then further keys to the mode.
extend() {
	local file="$1" rows key
	rows=$(echo "$2" | xargs)
	shift 2
	for key; do
		sed -i "/^setup = /i $key" "$file"
	done
	sed -i "/^setup = /s/]\$/, $rows]/" "$file"
}

# registers ADDRESS...: prints what the chip holds there.
registers() {
	local address
	for address; do
		sim chip/registers "$address"
	done | xargs
}
