#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The Raspberry Pi 4's module settles the exposure with our tuning file, and the Pi 5's reads its file.
# board: os05a10 imx317 made-up
# load: no
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# needs: libcamera-backport
# tier: 3 release

. /tests/scenarios/borrowed.sh

present
modules=$(echo /usr/lib/*/libcamera/ipa)

# settles LIGHT: leaves the last step's figures in $last.
settles() {
	order chip light "$1"
	pi-exposure "$modules/ipa_rpi_vc4.so" /etc/libcamera/ipa/rpi/vc4/ov64a40.json ov64a40 "$BLACK" 16 >/tmp/steps 2>/tmp/log ||
		fail "$(cat /tmp/log)"
	cat /tmp/steps
	last=$(tail -n 1 /tmp/steps)
	for step in $(tail -n 4 /tmp/steps | cut -d' ' -f1); do
		between "the mean in $1% of the light" "$(word mean "$step")" 0.14 0.20
	done
}

settles 300
equal "the black level" "$(word black "$last")" $((64 * BLACK))
settles 3
between "its gain" "$(word gain "$last")" 1.5 24
gain_is_true "$(word gain "$last")" 3

# The Pi 5's module reads its tuning file, and then asks for the ISP that the guest lacks.
said=$(pi-exposure "$modules/ipa_rpi_pisp.so" /etc/libcamera/ipa/rpi/pisp/ov64a40.json ov64a40 "$BLACK" 1 2>&1 || true)
contains "what it says" "$said" 'FE/BE'
lacks "what it says" "$said" 'tuning data'
faultless chip
