# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The writes of a start go through the same phases as those of mainline's imx274, and the
# registers that both drivers set have the same values.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx274", "sony,imx317"; clock-names = "inck"; };
# dts: &sensor { /delete-property/ reset-gpios; }; &chip { /delete-property/ sim,reset; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <720000000>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };
# tier: 3 release

. /tests/scenarios/camera.sh

# record FILE: captures a frame, and lists each register that was written with its value.
record() {
	local high low bytes register
	echo >$SIM/log
	shows_card
	bus_writes | while read -r high low bytes; do
		register=$((0x$high$low))
		for byte in $bytes; do
			printf '%04x %s\n' $register "$byte"
			register=$((register + 1))
		done
	done | awk '!started { print } $1 == "30f4" { woken = 1 } woken && $1 == 3018 { started = 1 }' >"$1"
}

# phases FILE: prints the steps of the start in order. Settings of one kind count as one step.
phases() {
	awk '
		{ step = $1 ~ /^(312[01239ad]|3ac4)$/ ? "pll" : "settings" }
		$1 ~ /^(3000|310b|303e|30f4)$/ || $1 == 3018 && last ~ /^30f4/ { step = $1 "=" $2 }
		step == "3000=12" { seen = "" }
		step != last { seen = seen " " step; last = step }
		END { print seen }' "$1" | xargs
}

modprobe imx274
record /tmp/peer
unbind IMX274 0-001a
rmmod imx274
load
record /tmp/ours

contains "imx274's phases" "$(phases /tmp/peer)" '^3000=12 pll 310b=00 settings 3000=00 '
equal "our phases" "$(phases /tmp/ours)" "$(phases /tmp/peer)"

# imx274 trims on the chip, and has its own line, frame length, exposure and gain.
compared=$(awk '
	FNR == NR { peer[$1] = $2; next }
	$1 in peer && $1 !~ /^(3007|300[a-d]|3012|303[789ab]|30d[d-f]|30e[01]|3132|30f[6-9a])$/ { ours[$1] = $2 }
	END { for (register in ours) print register, ours[register] == peer[register] ? "same" : "differs" }' /tmp/peer /tmp/ours)
between "the registers that both set" "$(echo "$compared" | wc -l)" 70 200
lacks "their values" "$compared" differs
