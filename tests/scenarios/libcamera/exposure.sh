#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The software ISP settles the exposure in a dark and a bright scene, and reports the true gain.
# It loses track of its settings if it drops frames, so the IMX317 has two lanes, and no mode that outruns the guest.
# board: os05a10 imx317 made-up
# load: no
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# dts: #ifdef BOARD_imx317
# dts: &csi_in { data-lanes = <1 2>; }; &sensor_out { data-lanes = <1 2>; };
# dts: #endif
# needs: libcamera-backport
# tier: 3 release

. /tests/scenarios/borrowed.sh

present
contains "the list" "$(cam -l 2>&1)" "1: .*'ov64a40'"

# settles LIGHT: leaves the last gain that libcamera has reported in $gain, and the level in $level.
settles() {
	order chip light "$1"
	log=$(cam -c 1 -s width=632,height=472 -C70 --metadata 2>&1) || fail "$log"
	contains "the log" "$log" 'tuning file /etc/libcamera/ipa/softisp/ov64a40.yaml'
	echo "$log" | awk '$1 == "AnalogueGain" { gain = $3 } $1 == "ExposureTime" { time = $3 }
		/ seq: / && gain { print gain * time, gain, time }' >/tmp/reported
	awk 'NR % 6 == 1' /tmp/reported
	between "the last ten frames' spread in percent" \
		"$(tail -n 10 /tmp/reported | sort -n | awk 'NR == 1 { least = $1 } END { print 100 * $1 / least - 100 }')" 0 3
	gain=$(tail -n 1 /tmp/reported | cut -d' ' -f2) level=$(level)
	# libcamera aims at a mean of 16% of white, and the grey patch is about as bright as what it sees of the card.
	between "the grey patch in $1% of the light" "$level" 125 215
}

settles 300
bright=$level
settles 5
between "the dark scene in percent of the bright one" $((100 * level / bright)) 85 115
between "its gain" "$gain" 1.5 24
gain_is_true "$gain" 5
faultless chip
