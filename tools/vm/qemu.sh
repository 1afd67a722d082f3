# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Boots a guest made by build.sh on a simulated board.

KERNEL_REPORTS='WARNING:|BUG:|Oops|Call trace:|Kernel panic|unreferenced object|Unbalanced'

# Sets QEMU to the command for GUEST.
choose_machine() {
	case $1 in
	# One CPU, since under instruction counting ARMv7's spinning starves a second.
	*-arm32*) QEMU=(qemu-system-arm -M "virt,highmem=off" -cpu cortex-a15 -smp 1 -m 512) ;;
	*) QEMU=(qemu-system-aarch64 -M virt -cpu cortex-a53 -smp 2 -m 1024) ;;
	esac
	# Without a seed, QEMU gives the guest new entropy at each reset, whatever the device tree says.
	QEMU+=(-nodefaults -display none -seed 1)
}

# header FILE NAME: prints the values of a script's `# NAME: value` lines.
header() {
	sed -n "s/^# $2: *//p" "$1"
}

# Below, a BOARD is a file of dts/sim, or BOARD+RECEIVER for one with another receiver.

# receiver_modules BOARD: prints the mainline drivers that it needs. A stand-in needs none.
receiver_modules() {
	[[ $1 == *+* ]] || return 0
	sed -n 's/^ \* Modules: //p' "$TOP/dts/sim/receivers/${1#*+}.dtsi"
}

# board_macro BOARD
board_macro() {
	local board=${1%%+*}
	echo "BOARD_${board//-/_}"
}

check_board() {
	local sim=$TOP/dts/sim receivers
	[ -e "$sim/${1%%+*}.dtsi" ] ||
		die "no board '${1%%+*}'; there are: $(basename -s .dtsi "$sim"/*.dtsi | xargs)"
	[[ $1 == *+* ]] || return 0
	receivers=$(grep -l '^#include "\(socket\|one-input\)' "$sim"/receivers/* | xargs basename -s .dtsi |
		grep -vx socket)
	grep -qxF -- "${1#*+}" <<<"$receivers" ||
		die "no receiver '${1#*+}'; there are: $(xargs <<<"$receivers")"
	grep -qw "$(board_macro "$1")" "$sim/receivers/socket.dtsi" ||
		die "the board '${1%%+*}' takes only the simulated receiver"
}

# boards_of SCRIPT [BOARDS [RECEIVERS]]: prints each BOARD that its header, or the arguments, ask for.
boards_of() {
	local boards=${2:-$(header "$1" board)} receivers=${3:-$(header "$1" receiver)} board receiver
	for board in ${boards:-os05a10}; do
		[ -n "$receivers" ] || echo "$board"
		for receiver in $receivers; do
			echo "$board+$receiver"
		done
	done
}

# guest_variables BOARD: prints words for the kernel's command line, which init gets as variables.
guest_variables() {
	printf 'BOARD=%s' "${1%%+*}"
	[[ $1 != *+* ]] ||
		echo " RECEIVER=${1#*+} RECEIVER_MODULES=$(receiver_modules "$1" | tr ' ' ,)"
}

# device_tree GUEST BOARD DIR: writes DIR/board.dtb. Standard input is appended to the board.
device_tree() {
	check_board "$2"
	"${QEMU[@]}" -serial null -serial null -M dumpdtb="$3/virt.dtb" </dev/null >/dev/null 2>&1
	{
		dtc -q -I dtb -O dts "$3/virt.dtb"
		{
			echo "#include \"${2%%+*}.dtsi\""
			[[ $2 != *+* ]] || echo "#include \"receivers/${2#*+}.dtsi\""
			cat
		} | cpp -nostdinc -undef -x assembler-with-cpp -D "$(board_macro "$2")" \
			-I "$TOP/dts/sim" -I "$1/include-prefixes"
	} | dtc -q -O dtb -o "$3/board.dtb"
}

# boot_shell GUEST BOARD: gives the terminal to a root shell, in real time.
boot_shell() {
	local dir
	dir=$(mktemp -d)
	choose_machine "$1"
	device_tree "$1" "$2" "$dir" </dev/null
	"${QEMU[@]}" -no-reboot -kernel "$1/Image" -initrd "$1/initramfs.cpio" -dtb "$dir/board.dtb" \
		-append "console=ttyAMA0 loglevel=5 printk.time=0 panic=-1 $(guest_variables "$2")" \
		-serial mon:stdio -serial null
}

# boot_script GUEST BOARD SCRIPT DIR
#
# Runs SCRIPT under instruction counting and prints its output. DIR receives
# kernel.log and whatever the script left in /out.
boot_script() {
	local guest=$1 board=$2 script=$3 limit dir tmp more round words why status=0
	limit=$(header "$script" timeout)
	limit=${limit:-${TIMEOUT:-120}} tmp=$(mktemp -d)
	choose_machine "$guest"
	mkdir -p "${4%/*}" "$tmp/root"
	header "$script" dts | device_tree "$guest" "$board" "$tmp" || return
	# Another run may have been given the same DIR, so this one is judged in a folder of its own.
	dir=$(mktemp -d "$4.XXXXXX")
	cp "$script" "$tmp/root/script"
	# The CPUs take turns up to the next timer, which can be milliseconds away. This
	# filter on a network without members is a timer that the guest does not see.
	round=$(header "$script" round-us)
	[ -z "$round" ] || QEMU+=(-netdev "hubport,id=none,hubid=0"
		-object "filter-buffer,id=round,netdev=none,interval=$round")
	more=$(applications "$script") || return
	{ cat "$guest/initramfs.cpio" && xargs -r -d '\n' cat < <(printf %s "$more") && archive "$tmp/root"; } >"$tmp/initramfs.cpio"
	words=$({ header "$script" cmdline && guest_variables "$board"; } | paste -sd ' ')
	# The allocator's per-CPU arrays keep pointers to what they gave out, which hides recent
	# leaks from kmemleak. A cache that is being debugged has none.
	[[ $guest != */guest-debug* ]] || words+=' slab_debug=P,kmalloc-*'

	timeout --foreground "$limit" "${QEMU[@]}" -no-reboot -icount shift=0,sleep=off \
		-kernel "$guest/Image" -initrd "$tmp/initramfs.cpio" -dtb "$tmp/board.dtb" \
		-append "console=ttyAMA0 ignore_loglevel oops=panic panic_on_warn=1 panic=-1 $words" \
		-serial "file:$dir/kernel.log" -serial file:/dev/stdout -device virtio-serial-device \
		-chardev "file,id=files,path=$tmp/files.tar" -device virtserialport,nr=1,chardev=files \
		</dev/null 2>"$tmp/qemu.log" | cat || status=$?

	[ ! -s "$tmp/files.tar" ] || tar -x -m -f "$tmp/files.tar" -C "$dir" --no-same-owner || true
	[ "$status" -eq 0 ] || [ "$status" -eq 124 ] || cat "$tmp/qemu.log" >&2
	rm -rf "$tmp"
	why=$(judge "$dir" "$status" "$limit")
	chmod 755 "$dir"
	(flock 9 && rm -rf "$4" && mv "$dir" "$4") 9<"${4%/*}"
	[ "$why" != passed ] || return 0
	echo "error: $why; see ${4#"$TOP"/}/kernel.log" >&2
	return 1
}

# judge DIR QEMU_STATUS LIMIT: prints "passed", or what went wrong.
judge() {
	local log=$1/kernel.log why text
	# A failure that the soak injects into vmalloc() is announced with a call trace.
	text=$(sed '/vmalloc error: /,/Call trace:/d' "$log")
	if grep -E -m 1 -A 60 "$KERNEL_REPORTS" <<<"$text" >&2; then
		why="the kernel reported a fault"
	elif [ "$2" -eq 124 ]; then
		why="the script was still running after $3 s (TIMEOUT=<seconds> changes the limit)"
	else
		why=$(sed -n 's/.*init: result: \([^\r]*\).*/\1/p' "$log" | tail -n 1)
	fi
	echo "${why:-the guest stopped early}"
}
