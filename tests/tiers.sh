# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Which tests there are, and the tier of each. See docs/contributing/testing.md.
#
# A check has a line `# tier: N` above its function. A scenario has one or more lines
# `# tier: N KERNEL... [on BOARD...]`, each of which runs it on those kernels, with those of its
# boards or with all. A run that several lines name is in the first tier of them.

KERNEL_NAMES='release|debug|arm32|builtin|debian-[0-9]+\.[0-9]+(-oldest)?'

# Prints the tier and the name of each check. Function check_lint_x is test lint/x, and so on.
checks() {
	awk '/^# tier: / { tier = $3 }
		/^check_(lint|host|build|package)_.*\(\) \{$/ {
			sub(/^check_/, ""); sub(/_/, "/"); sub(/\(.*/, ""); gsub(/_/, "-")
			print (tier ? tier : "none"), $0
		}
		!/^#/ { tier = "" }' "$TOP"/tests/*.sh
}

# Prints the tier and the name of each run of each scenario. One with several boards or receivers
# has them in its name, as in card.imx317+unicam@release.
scenarios() {
	local script name all tier kernels boards kernel board
	for script in "$TOP"/tests/scenarios/*/*.sh; do
		name=${script#"$TOP"/tests/scenarios/} all=$(boards_of "$script")
		while read -r tier kernels; do
			boards=$all
			[[ $kernels != *' on '* ]] || boards=${kernels#* on } kernels=${kernels% on *}
			for kernel in ${kernels:-none}; do
				for board in $boards; do
					[[ $'\n'$all$'\n' == *$'\n'$board$'\n'* ]] || tier=none
					[ "$board" != "$all" ] || board=
					echo "${tier:-none} ${name%.sh}${board:+.$board}@$kernel"
				done
			done
		done <<<"$(header "$script" tier | sort)"
	done | awk '!seen[$2]++'
}

# Prints the tier and the name of every test. Those that need no guest come first.
all_tests() {
	local board run
	checks
	for board in $(manual_boards); do
		run="1 release"
		[ ! -e "$TOP/tests/manual/$board.sh" ] || run=$(header "$TOP/tests/manual/$board.sh" tier)
		echo "${run% *} docs/commands.$board@${run#* }"
	done
	scenarios
}

# named TEXT: passes on the names that contain TEXT. With TEXT@KERNEL, it prints the scenarios that
# contain TEXT on that kernel, whether or not a tier has them there.
named() {
	if [[ $1 =~ ^([^@]+)@($KERNEL_NAMES)$ ]]; then
		sed -n 's/@.*/@/p' | grep -F -- "${BASH_REMATCH[1]}" | sed "s/\$/${BASH_REMATCH[2]}/"
	else
		grep -F -- "$1"
	fi || true
}
