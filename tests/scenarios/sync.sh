# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash

. /tests/scenarios/gmsl.sh

# in_step MICROSECONDS: the two ISX031 have that period, and start within a line (19 us).
in_step() {
	flowing 0 1
	echo >$SIM/log
	flowing 0 1
	near "camera A's period" "$(latest 0 period_us)" "$1" 1
	near "camera C's period" "$(latest 1 period_us)" "$1" 1
	between "the most nanoseconds between their frame starts" "$(awk '
		$3 == "frame" && $2 ~ /imager/ { start[$2, count[$2]++] = $1 }
		END {
			for (n = 0; n < 4; n++) {
				gap = start["imager0", n] - start["imager2", n]
				if (gap * gap > most * most) most = gap
			}
			print (count["imager0"] >= 4 && count["imager2"] >= 4) ? (most < 0 ? -most : most + 0) : "few"
		}' $SIM/log)" 0 19000
}
