#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: imx317
# The PLL must be enabled (0x310b = 0) only after its dividers and link rate are written.
# The bus log of one stream start must show no write to 0x3120-0x3123, 0x3129, 0x312a, 0x312d
# or 0x3ac4 after 0x310b.
# tier: 3 release

. /tests/scenarios/camera.sh

echo >$SIM/log
shows_card

# Bursts are expanded into single registers. Writes in standby are the ones that count.
verdict=$(bus_writes | awk '
	function hex(s) { return (index("0123456789abcdef", substr(s, 1, 1)) - 1) * 16 + index("0123456789abcdef", substr(s, 2, 1)) - 1 }
	{
		for (i = 3; i <= NF; i++) {
			reg = sprintf("%04x", hex($1) * 256 + hex($2) + i - 3)
			if (reg == "3000" && $i == "00") awake = 1
			if (awake) next
			if (reg == "310b") enabled = ($i == "00")
			if (reg ~ /^(312[01239ad]|3ac4)$/) { if (enabled) late = late " " reg; else early++ }
		}
	}
	END { print !enabled ? "no enable" : late != "" ? substr(late, 2) : early < 6 ? "too few dividers" : "none" }')
equal "the PLL settings written after the enable" "$verdict" none
