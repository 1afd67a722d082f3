# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Assertions for the scenarios.

set -eu
# shellcheck disable=SC3040 # busybox has it
set -o pipefail

# What `frames` says of a whole frame with the test card upright.
CARD='whole=1 tl=red tr=green bl=blue br=grey'

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

# equal WHAT GOT WANTED
equal() {
	[ "$2" = "$3" ] || fail "$1: got '$2', wanted '$3'"
	echo "ok: $1 is $2"
}

# between WHAT GOT LOW HIGH
between() {
	awk -v x="$2" -v low="$3" -v high="$4" \
		'BEGIN { exit !(x ~ /^-?[0-9.]+$/ && x + 0 >= low + 0 && x + 0 <= high + 0) }' ||
		fail "$1: got '$2', wanted $3 to $4"
	echo "ok: $1 is $2"
}

# near WHAT GOT WANTED TOLERANCE
near() {
	between "$1" "$2" $(($3 - $4)) $(($3 + $4))
}

# contains WHAT TEXT PATTERN, with an extended regular expression
contains() {
	echo "$2" | grep -E -- "$3" >/dev/null || fail "$1: no '$3' in: $(echo "$2" | tail -n 20)"
	echo "ok: $1 has '$3'"
}

# lacks WHAT TEXT PATTERN: a command that failed may have left TEXT empty, so that is a failure too.
lacks() {
	[ -n "$2" ] || fail "$1: there is nothing to look at"
	! echo "$2" | grep -E -- "$3" || fail "$1: found '$3'"
	echo "ok: $1 lacks '$3'"
}

# none_of PATTERN COMMAND...: the command must succeed, and may print anything but PATTERN.
none_of() {
	local pattern="$1" output
	shift
	output=$("$@") || fail "'$*' failed: $output"
	lacks "the output of '$*'" "${output:-(none)}" "$pattern"
}

# refused PATTERN COMMAND...: the command must fail, with PATTERN in its output.
refused() {
	local pattern="$1" output
	shift
	! output=$("$@" 2>&1) || fail "'$*' succeeded: $output"
	contains "the refusal of '$*'" "$output" "$pattern"
}

# shows_card [OPTION...]: a frame must have the test card's four patches.
shows_card() {
	contains "the frame" "$(frames measure "$@")" "$CARD"
}
