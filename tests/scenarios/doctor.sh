# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Ways to check what `senctl doctor` says.

. /tests/scenarios/camera.sh

# diagnosed PATTERN [CAMERA]: the doctor finds a fault, and says what to try.
diagnosed() {
	local pattern="$1"
	shift
	refused "fault at $pattern" senctl doctor "$@"
}

# healthy PATTERN [CAMERA]
healthy() {
	local pattern="$1" report
	shift
	report=$(senctl doctor "$@") || fail "$report"
	contains "the diagnosis" "$report" "ok: .*$pattern"
}

# part TITLE [FILE]: prints a part of the file that `--report` has written.
part() {
	awk -v title="==== $1 ====" '/^==== .* ====$/ { on = $0 == title; next } on && NF' \
		"${2:-ctl_sen-report.txt}"
}

# reports TITLE PATTERN...: that part of the default file has each pattern.
reports() {
	local title="$1" pattern
	shift
	for pattern; do
		contains "the part '$title'" "$(part "$title")" "$pattern"
	done
}
