# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Reads `list`, for `make mutants` and for the check that it still fits the source.

mutants() {
	grep '^[^#]' "$TOP/tests/mutants/list"
}

# mutate FILE OLD NEW: prints FILE with NEW in place of OLD, which must be there once.
mutate() {
	local text
	[ "$(grep -cF -- "$2" "$1")" -eq 1 ] || die "not exactly once in $1: $2"
	text=$(<"$1")
	printf '%s\n' "${text/"$2"/"$3"}"
}
