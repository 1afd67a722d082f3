# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The linters and the host's tests. Function check_lint_x is test lint/x, and so on.

SKIP=77

need_samples() {
	[ -z "${SAMPLES:-}" ] || return 0
	echo "SAMPLES=<directory> is not set"
	exit "$SKIP"
}

# Prints the project's files that match the `find` expression given.
sources() {
	find . \( -name .git -o -name out -o -name target -o -name '*_generated.rs' \
		-o -name '*.mod.c' \) -prune -o -type f \( "$@" \) -print
}

# tier: 1
check_lint_rustfmt() {
	sources -name '*.rs' | xargs rustfmt --check
}

# Clippy through Kbuild, with rustc's own warnings. Those of C fail the build of every guest.
# tier: 1
check_lint_clippy_module() {
	local tree strict=(CLIPPY=1 KRUSTFLAGS='-Dwarnings -Copt-level=0')
	tree=$(kernel release)
	TARGET=rust/ctl_sen.o build_module "$tree" "$TOP" clippy "${strict[@]}" CONFIG_CTL_SEN_KUNIT_TEST=y
	TARGET=models/lib.o build_module "$tree" "$TOP/tests/board" clippy-board "${strict[@]}"
}

# tier: 1
check_lint_clippy_cargo() {
	cargo clippy --locked --workspace --all-targets -- -D warnings
}

# tier: 1
check_lint_shellcheck() {
	sources -name '*.sh' -o -perm -u+x | xargs shellcheck --external-sources
}

# The simulated board's compatible strings are not mainline's to document.
# tier: 1
check_lint_checkpatch() {
	local tree older='/compat/|/compat\.h$|/older\.c$'
	tree=$(kernel_source)
	# Its look-up of licences works only in a kernel's git repository.
	export GIT_DIR=none
	checkpatch() {
		xargs "$tree/scripts/checkpatch.pl" --root="$tree" --strict --terse \
			--ignore "UNDOCUMENTED_DT_STRING${1:-}" --file
	}
	sources -name '*.[ch]' | grep -Ev "$older|/families/" | checkpatch
	# senctl's stand-ins for the vendors' SDKs have the names, types and macros of those.
	sources -name '*.c' | grep /families/ | checkpatch \
		,CAMELCASE,NEW_TYPEDEFS,MACRO_ARG_REUSE,MACRO_ARG_PRECEDENCE,MACRO_ARG_UNUSED,COMPLEX_MACRO,CONST_STRUCT,LINUX_VERSION_CODE,INIT_ATTRIBUTE,IS_ENABLED_CONFIG,MULTISTATEMENT_MACRO_USE_DO_WHILE
	# Code that stands in for another kernel's has to take the shape of that: macros that define
	# or declare, tables that are filled in later, a type's other name, and the kernel's printing.
	sources -name '*.[ch]' | grep -E "$older" | checkpatch \
		,MACRO_ARG_REUSE,MACRO_ARG_PRECEDENCE,MACRO_WITH_FLOW_CONTROL,CONST_STRUCT,NEW_TYPEDEFS,LOGGING_CONTINUATION,PRINTK_WITHOUT_KERN_LEVEL
}

# tier: 1
check_host_cargo() {
	cargo test --locked --workspace
}

# Each raw CSI-2 sensor driver of the Linux source gives a draft or a reason, within 200 MB.
# tier: 1
check_host_drafts() {
	local senctl=$CARGO_TARGET_DIR/debug/senctl draft driver status all=0 whole=0
	cargo build --locked -p senctl
	draft=$(mktemp)
	while read -r driver; do
		status=0 all=$((all + 1))
		(ulimit -d 200000 && "$senctl" sensor new "$driver" --address 0x36 >"$draft" 2>"$draft.log") || status=$?
		[ "$status" -le 1 ] || die "$driver: $(cat "$draft.log")"
		if "$senctl" sensor check "$draft" >/dev/null 2>&1 &&
			[ "$(grep -cE '^\[(frame_length|exposure|gain)\]' "$draft")" = 3 ]; then
			whole=$((whole + 1))
		else
			grep -q 'error: \|is left out: \|is still unknown' "$draft.log" || die "$driver gives no reason"
			echo "no whole draft: ${driver##*/}"
		fi
	done < <(grep -lE 'MEDIA_BUS_FMT_(S[RGB]{4}|Y)[0-9]+_1X' "$(kernel_source)"/drivers/media/i2c/*.c |
		xargs grep -l V4L2_CID_LINK_FREQ | xargs grep -l V4L2_CID_EXPOSURE)
	echo "$whole of $all drafts pass the check with exposure, gain and frame length"
	[[ $all -ge 61 && $whole -ge 48 ]] || die "those are too few"
}

# tier: 1
check_host_samples() {
	need_samples
	cargo test --locked --workspace -- --ignored
}

# run_refuses MESSAGE KERNEL BOARD RECEIVER
run_refuses() {
	local said
	! said=$(SCRIPT='' "$VM/run" "${@:2}" 2>&1) || die "it ran with: ${*:2}"
	grep -F "$1" <<<"$said" || die "it said: $said"
}

# tier: 1
check_host_run_arguments() {
	run_refuses "no board 'imx0'" release imx0 unicam
	run_refuses "no receiver 'socket'; there are: pi-os-cfe pi-os-unicam rkcif rockchip-bsp rp1-cfe unicam" release imx317 socket
	run_refuses "takes only the simulated receiver" release rig unicam
	run_refuses "only for Linux $LINUX_SERIES on arm64" arm32 imx317 unicam
	run_refuses "only for Linux $LINUX_SERIES on arm64" "debian-$LINUX_OLDEST" imx317 unicam
}

# tier: 1
check_lint_mutants() {
	local file old new test known
	known=$(all_tests | sed 's/^. //; s/@.*//')
	while IFS=$'\t' read -r file old new test; do
		mutate "rust/$file" "$old" "$new" >/dev/null
		grep -xF "${test%@*}" <<<"$known"
	done < <(mutants)
}

# Each test names its tier, and each tier line a kernel and only the scenario's own boards.
# tier: 1
check_lint_tiers() {
	local wrong
	wrong=$(all_tests | grep -Ev "^[123] [^@]*(@($KERNEL_NAMES))?\$" || true)
	[ -z "$wrong" ] || die "these have a wrong tier line, or none: $wrong"
	wrong=$(all_tests | grep '^1 .*@' | grep -v '@release$' || true)
	[ -z "$wrong" ] || die "the first tier has only the release kernel: $wrong"
}

# Two scripts that run at once, with one folder for their output, each get their own verdict.
# tier: 2
check_host_run_verdicts() {
	local guest dir passing
	guest=$(build_guest release) dir=$(mktemp -d)
	echo 'true' >"$dir/pass"
	echo 'senctl doctor; false' >"$dir/fail"
	boot_script "$guest" os05a10 "$dir/pass" "$dir/run" &
	passing=$!
	! boot_script "$guest" os05a10 "$dir/fail" "$dir/run" || die "the failing script has passed"
	wait $passing
	ls "$dir/run/kernel.log"
}

# tier: 1
check_lint_unsafe() {
	local found
	found=$(sources -path './rust/*.rs' ! -path './rust/linux*' | xargs grep -nw unsafe || true)
	[ -z "$found" ] || die "unsafe outside rust/linux: $found"
}
