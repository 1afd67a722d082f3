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
