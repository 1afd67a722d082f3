# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Tests that keep the manual true.

manual_pages() {
	printf '%s\n' "$TOP"/*.md
	find "$TOP/docs" -name '*.md' | sort
}

# Prints the boards for which a block of commands follows a line `<!-- test: guest BOARD -->`.
manual_boards() {
	manual_pages | xargs sed -n 's/^<!-- test: guest \(.*\) -->$/\1/p' | sort -u
}

# manual_commands NAME GUEST: runs those blocks, for the board that the test's name ends in.
# Where tests/manual has a script of that name instead, that comes first, and its header counts.
manual_commands() {
	local board=${1%@*} script lines
	board=${board#*.} script=$(mktemp)
	echo 'set -ex' >"$script"
	[ ! -e "$TOP/tests/manual/$board.sh" ] || cat "$TOP/tests/manual/$board.sh" >>"$script"
	lines=$(wc -l <"$script")
	# shellcheck disable=SC2016 # This is awk.
	manual_pages | xargs awk -v mark="<!-- test: guest $board -->" '
		$0 == mark { getline; marked = 1; next }
		/^```/ { marked = 0 }
		marked' >>"$script"
	[ "$(wc -l <"$script")" -gt "$lines" ] || die "the blocks are empty"
	[ ! -e "$TOP/tests/manual/$board.sh" ] || board=$(boards_of "$script")
	boot_script "$2" "$board" "$script" "$RESULTS/$1"
}

# anchors PAGE: prints the anchor of each heading.
anchors() {
	sed -n 's/^##* //p' "$1" | tr -dc '[:alnum:] _\n-' | tr '[:upper:] ' '[:lower:]-'
}

# Every link leads somewhere, and every make target and file of the checkout that is named exists.
# tier: 1
check_lint_manual() {
	local page link file name wrong=
	for page in $(manual_pages); do
		while read -r link; do
			file=${link%%#*}
			file=${page%/*}/${file:-${page##*/}}
			[[ -e $file && ($link != *'#'* || $'\n'$(anchors "$file")$'\n' == *$'\n'"${link#*#}"$'\n'*) ]] ||
				wrong+=" ${page##*/}:$link"
		done < <(grep -oP '\]\(\K[^):]+(?=\))' "$page")
		while read -r name; do
			grep -q "^$name:" Makefile || wrong+=" ${page##*/}:make-$name"
		done < <(grep -oP '(^|\x60)make \K[a-z_-]*[a-z](?=[ \x60]|$)' "$page" | grep -v '^-')
		while read -r file; do
			[ -e "$file" ] || wrong+=" ${page##*/}:$file"
		done < <(grep -oP '\x60\K(rust|tests|tools|dts|sensors)/[\w/.,-]*(?=\x60)' "$page")
	done
	[ -z "$wrong" ] || die "these lead nowhere:$wrong"
}
