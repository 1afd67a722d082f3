# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The tests of `make soak`. See docs/contributing/soak.md.

# The deserializers come first, as their tests are the longest.
soak_tests() {
	local chip part
	for chip in max96712 max96724 os05a10 imx317 scripted lt7911uxe; do
		for part in resume probe start allocations change stop noise leftovers blackouts mixed; do
			# A scripted camera has no control to change.
			[ "$part-$chip" = change-scripted ] || echo "soak/$part-$chip@debug"
		done
	done
	printf 'soak/%s@debug\n' channels rounds races sleep storm defer privilege limits
	basename -a "$TOP"/tests/fuzz/seeds/* | sed 's,^,fuzz/,'
}

# soak NAME GUEST: runs one part of the guest's `soak`, for one chip if NAME has that after a dash.
soak() {
	local script words=${1#soak/}
	words=${words%@*}
	script=$(mktemp)
	{
		[ "$words" != defer ] || echo '# cmdline: fw_devlink=permissive'
		[[ $words != leftovers-* ]] || echo '# dts: #include "bare.dtsi"'
		[ "$words" != races ] || echo '# round-us: 100'
		[[ $words != *-max96724 ]] || echo '# dts: DESERIALIZER(max96724, "maxim,max96724")'
		# The soak knows a chip by its driver's name.
		words=${words/max96724/max96712}
		echo "soak --seed $SEED ${words/-/ --chip }"
	} >"$script"
	boot_script "$2" rig "$script" "$RESULTS/$1"
}

# Prints the path of the fuzzer. Stable rustc can add libFuzzer's counters, though no sanitizer.
build_fuzzer() {
	local host flags=(-Cpasses=sancov-module -Cdebug-assertions -Coverflow-checks)
	flags+=(-Cllvm-args=-sanitizer-coverage-{level=4,inline-8bit-counters,pc-table,trace-compares})
	host=$(rustc -vV | sed -n 's/^host: //p')
	say "Building the fuzzer"
	CXX=clang++ RUSTFLAGS=${flags[*]} cargo build --quiet --locked --release --target "$host" \
		-p fuzz --features libfuzzer-sys/link_libfuzzer
	echo "$CARGO_TARGET_DIR/$host/release/fuzz"
}

# fuzz FUZZER PARSER: an input that fails is left in the test's folder.
fuzz() {
	local dir=$RESULTS/fuzz/$2
	mkdir -p "$dir/corpus"
	cp -L "$TOP/tests/fuzz/seeds/$2"/* "$dir/corpus"
	PARSER=$2 "$1" -seed="$SEED" -max_total_time=600 -timeout=5 -max_len=8192 \
		-print_final_stats=1 -artifact_prefix="$dir/" "$dir/corpus"
}
