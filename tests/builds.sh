# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The ways in which users build and install the project, as tests.

# drives MODULE: prints the chips that a module has.
drives() {
	modinfo -F alias "$1" | sed -n 's/.*,\([a-z0-9]*\)$/\1/p' | sort | xargs
}

ALL_CHIPS='described imx317 lt7911uxe max9295a max96712 max96717 max96717f max96722 max96724 max96724f max96724r os05a10 scripted'

# installs KERNEL SOURCE CHIPS [VARIABLE=VALUE...]: builds and installs from a user's folder.
installs() {
	local tree root
	tree=$(kernel "$1")
	root=$(mktemp -d)
	kbuild "$1" -C "$2" KDIR="$tree" INSTALL_MOD_PATH="$root" KRUSTFLAGS=-Dwarnings "${@:4}" \
		modules_install
	[ "$(drives "$root"/lib/modules/*/updates/ctl_sen.ko)" = "$3" ] || die "the chips are not: $3"
}

# Prints the path of a copy of what the module is built from.
module_sources() {
	local copy
	copy=$(mktemp -d)
	cp -r Kbuild Makefile include rust tools "$copy"
	echo "$copy"
}

# rustc does not heed CONFIG_FRAME_WARN, whose default on 64-bit kernels this is.
# tier: 1
check_build_stack_frames() {
	local module
	module=$(build_module "$(kernel release)" "$TOP" ctl_sen)
	llvm-objdump -d -C --no-show-raw-insn --no-print-imm-hex "$module/ctl_sen.ko" | awk -F'#' '
		/>:$/ { name = $0 }
		# Functions can share a name, but no branch comes between the parts of a prologue.
		/>:$/ || /\t(ret|b|bl|br)(\t|$)/ { size = 0 }
		/\tsub\tsp, sp, #/ { size += $2 * (/lsl #12/ ? 4096 : 1) }
		/\tst[pr]\t.*\[sp, #-[0-9]+\]!/ { size -= $2 }
		size > most[name] { most[name] = size }
		END { for (name in most) print most[name] + 0, name }' | sort -rn |
		awk 'NR == 1 { largest = $1 } NR <= 8; END { exit !(largest > 256 && largest <= 2048) }'
}

# Each chip is both in and out, and neither leaves a warning.
# tier: 3
check_build_subsets() {
	local copy
	copy=$(module_sources)
	installs release "$copy" 'max9295a max96712 max96717 max96717f max96722 max96724 max96724f max96724r' \
		CONFIG_CTL_SEN_{OS05A10,IMX317,DESCRIBED,SCRIPTED,LT7911UXE}=n
	installs release "$copy" 'described imx317 lt7911uxe os05a10 scripted' CONFIG_CTL_SEN_MAX96712=n
}

# tier: 3
check_build_dist() {
	local dir
	git rev-parse HEAD || exit "$SKIP"
	dir=$(mktemp -d)
	git clone -q "file://$TOP" "$dir/clone"
	make -C "$dir/clone" dist
	tar -x -C "$dir" -f "$dir"/clone/out/ctl_sen-*.tar.gz
	installs release "$dir"/ctl_sen-* "$ALL_CHIPS"
	installs release "$dir/clone" "$ALL_CHIPS"

	cd "$dir" || exit
	export CARGO_TARGET_DIR=$WORK/cargo-install
	cargo install --locked --debug --root from-archive --path ctl_sen-*/tools/senctl
	cargo install --locked --debug --root from-git --git "file://$dir/clone" senctl
	from-archive/bin/senctl script check clone/tests/fixtures/scripts/plain.txt
	from-git/bin/senctl script check clone/tests/fixtures/scripts/plain.txt
}

# The committed bindings are those of the Linux source that the module is built on.
# tier: 1
check_build_uapi() {
	tools/senctl/generate-uapi "$(kernel_source)" | diff - tools/senctl/src/v4l2/uapi.rs
}

# tier: 2
check_build_demo() {
	"$VM/demo"
	[ "$(find out/demo -maxdepth 1 -name '*.png' | wc -l)" -ge 3 ] || die "a picture is missing"
	[ "$(grep -ac 'FRAME$' out/demo/os05a10.y4m)" -ge 30 ] || die "the clip is short"
}

# The guests of KERNEL=builtin have it as `y`. This is `m`, and GCC from outside the tree.
# tier: 3
check_build_in_tree() {
	local tree
	tree=$(kernel builtin)
	hold_builtin
	build_in_tree "$tree" CONFIG_CTL_SEN=m '# CONFIG_CTL_SEN_'{IMX317,MAX96712,DESCRIBED,SCRIPTED}' is not set'
	[ "$(drives "$tree/drivers/media/i2c/ctl_sen/ctl_sen.ko")" = 'lt7911uxe os05a10' ]
	grep 'GCC' "$tree/.config"
	[ ! -e "$tree/source/drivers/media/i2c/ctl_sen/rust/linux/compat" ] || die "compat/ is in the tree"
	installs builtin "$(module_sources)" "$ALL_CHIPS"
}

# What the kernel's own Rust and translator need, and arm64's defconfig lacks.
DEFCONFIG_EXTRAS=(CONFIG_RUST=y CONFIG_RUST_FW_LOADER_ABSTRACTIONS=y CONFIG_VIDEO_DS90UB960=m)

make_defconfig_tree() {
	kbuild defconfig -C "$2" O="$1" defconfig
	printf '%s\n' "${DEFCONFIG_EXTRAS[@]}" >"$1/extras.config"
	configure "$1" "$1/extras.config"
	kbuild defconfig -C "$1" modules_prepare
	# Only a whole build fills this in. `exports` stands in for it.
	touch "$1/Module.symvers"
}

# is_configured TREE PATH: tells whether a whole build would make this object, or enter this folder.
is_configured() {
	local folder file
	folder=$(dirname "$2")
	file=$1/source/$folder/Kbuild
	[ -e "$file" ] || file=$1/source/$folder/Makefile
	# shellcheck disable=SC2016 # These are make's variables.
	make -s -f "$1/include/config/auto.conf" -f "$file" SRCARCH=arm64 srctree="$1/source" list \
		--eval 'own = $(obj-y) $(obj-m) $(lib-y)' \
		--eval 'list: ; @printf "%s\n" $(own) $(foreach x,$(own:.o=),$($x-y) $($x-m) $($x-objs))' |
		grep -xF "${2#"$folder"/}" >/dev/null || return
	# The top Makefile adds these folders by itself.
	[[ $folder =~ ^(\.|lib|arch/arm64(/lib)?)$ ]] || is_configured "$1" "$folder/"
}

# exporters SYMBOLS: prints the objects of the source in this folder that may export one of the
# symbols in that file. Some do so in a file that they include.
exporters() {
	local file
	grep -rE --include='*.[chS]' '^\s*EXPORT_' arch/arm64 drivers fs kernel lib mm |
		awk -F'[(),]' 'NR == FNR { needed[$0]; next } $2 in needed' "$1" - | cut -d: -f1 | sort -u |
		while read -r file; do
			echo "$file"
			grep -slE "^# *include \"${file##*/}\"" "${file%/*}"/*.c || true
		done | sed -n 's/\.[cS]$/.o/p' | sort -u
}

# exports TREE SYMBOLS: prints what a prepared tree exports, at least of the symbols in that file.
# It compiles the objects concerned, as an export may be behind an #ifdef.
exports() {
	local object objects=(rust/exports.o)
	for object in $(cd "$1/source" && exporters "$2"); do
		! is_configured "$1" "$object" || objects+=("$object")
	done
	kbuild defconfig -s -C "$1" "${objects[@]}" >&2
	(cd "$1" && llvm-nm -j "${objects[@]}") | sed -n 's/^__export_symbol_//p'
}

# A whole build of this kernel is too slow for a test, so the tree is only prepared.
# tier: 3
check_build_defconfig() {
	local source key tree copy missing
	source=$(kernel_source)
	key=$({ echo "$source" "${DEFCONFIG_EXTRAS[@]}" && rustc -V && clang --version; } | digest)
	tree=$(cached "kernel-defconfig-$key" "Preparing arm64's defconfig" make_defconfig_tree "$source")
	copy=$(module_sources)
	kbuild defconfig -C "$copy" KDIR="$tree" KRUSTFLAGS=-Dwarnings KCFLAGS=-Werror KBUILD_MODPOST_WARN=1
	[ "$(drives "$copy/ctl_sen.ko")" = "$ALL_CHIPS" ] || die "a chip is missing"

	llvm-nm -uj "$copy/ctl_sen.ko" | sort >"$copy/needed"
	grep -x i2c_atr_new "$copy/needed"
	exports "$tree" "$copy/needed" | sort -u >"$copy/exported"
	missing=$(comm -23 "$copy/needed" "$copy/exported")
	[ -z "$missing" ] || die "this kernel does not export: $missing"
	echo "All $(wc -l <"$copy/needed") symbols that the module needs are exported."
}

# Prints the path of a kernel source with the module in it, and of the bindings only
# those that ours refer to: reading them all takes minutes.
source_with_bindings() {
	local source=$WORK/bindings-source
	mkdir -p "$source"
	link_source "$source" "$(kernel_source)"
	find "$source/Documentation/devicetree/bindings" -name '*.yaml' ! -name 'video-interface*' \
		! -name 'i2c-atr.yaml' ! -name 'i2c-gate.yaml' ! -name vendor-prefixes.yaml \
		! -name leds-consumer.yaml -delete
	make install-in-tree KDIR="$source" >&2
	make install-in-tree KDIR="$source" >&2
	[ "$(grep -c ctl_sen "$source"/drivers/media/i2c/{Kconfig,Makefile} | cut -d: -f2 | xargs)" = "1 1" ] ||
		die "the second installation changed the tree"
	echo "$source"
}

# compile_tree SOURCE DTS DTB
compile_tree() {
	cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I "$1/scripts/dtc/include-prefixes" "$2" |
		dtc -q -@ -O dtb -o "$3"
}

# silent COMMAND...: the device-tree checks report faults without failing.
silent() {
	local output
	output=$("$@" 2>&1) || die "$output"
	[ -z "$output" ] || die "$output"
}

# apply_as_documented SOURCE DTS OVERLAY DTB: by the manual's commands, on a lone copy of OVERLAY.
apply_as_documented() {
	local dir commands
	dir=$(mktemp -d)
	commands=$(grep -E '^(dtc|fdtoverlay) ' docs/bring-up.md)
	cp "$3" "$dir/camera.dtso"
	compile_tree "$1" "$2" "$dir/board.dtb"
	(cd "$dir" && bash -e -o pipefail -c "$commands")
	mv "$dir/new.dtb" "$4"
}

# tier: 2
check_build_device_trees() {
	local source out tools file name ours senctl=(cargo run --quiet --locked -p senctl --)
	tools=$(packages dt-schema "$(dpkg --print-architecture)" trixie-backports dt-schema yamllint)
	export PATH=$PATH:$tools/usr/bin PYTHONPATH=$tools/usr/lib/python3/dist-packages
	export LD_LIBRARY_PATH
	LD_LIBRARY_PATH=$tools/usr/lib/$(gcc -dumpmachine)
	source=$(source_with_bindings)
	out=$(mktemp -d)
	ours=$(basename -a dts/bindings/*.yaml | paste -sd :)
	silent kbuild release -s -C "$source" O="$out" DT_SCHEMA_FILES="$ours" dt_binding_check
	[ "$(find "$out" -name '*.example.dtb' | wc -l)" -ge "$(grep -l ^examples: dts/bindings/* | wc -l)" ] ||
		die "not every example was compiled"

	mkdir "$out/trees"
	for file in dts/overlays/*.dtso; do
		name=$(sed -n 's/^ \* Base: //p' "$file")
		apply_as_documented "$source" "$source/$name" "$file" "$out/trees/${file##*/}.dtb"
	done

	while read -r name base options; do
		# shellcheck disable=SC2086
		"${senctl[@]}" overlay --board "$name" $options >"$out/board.dtso"
		apply_as_documented "$source" "$source/arch/arm64/boot/dts/$base.dts" "$out/board.dtso" \
			"$out/trees/$name-$(digest <<<"$options").dtb"
	done <<-'END'
		raspberry-pi-4 broadcom/bcm2711-rpi-4-b imx317 --libcamera
		raspberry-pi-4 broadcom/bcm2711-rpi-4-b max96712
		raspberry-pi-5 broadcom/bcm2712-rpi-5-b os05a10 --gmsl 4
		raspberry-pi-5 broadcom/bcm2712-rpi-5-b lt7911uxe --connector 1
		rock-5b-plus rockchip/rk3588-rock-5b-plus os05a10
		rock-5b-plus rockchip/rk3588-rock-5b-plus tests/fixtures/sensors/imx317.toml --connector 1 --gmsl 2
		beagleplay ti/k3-am625-beagleplay tests/fixtures/sensors/made-up.toml
	END

	"${senctl[@]}" cfg to-dts tests/fixtures/cfg/two-sensors.cfg --sensor os05a10 --pins global >"$out/cfg.dtso"
	"${senctl[@]}" script import tests/fixtures/board/two-isx031.txt --size 1920x1536 -o "$out"
	"${senctl[@]}" sensor build tests/fixtures/sensors/imx317.toml -o "$out"
	compile_tree "$source" tests/fixtures/vendor-soc.dts "$out/base.dtb"
	for name in cfg camera imx317; do
		silent dtc -@ -O dtb -o "$out/overlay.dtbo" "$out/$name.dtso"
		fdtoverlay -i "$out/base.dtb" -o "$out/trees/$name.dtb" "$out/overlay.dtbo"
	done

	ln -s "$source/scripts/dtc/include-prefixes" "$out/include-prefixes"
	choose_machine arm64
	for name in os05a10 imx317 gmsl gmsl-isx031 max96712 lt7911uxe described rig {gmsl,sensor}-pair; do
		device_tree "$out" "$name" "$out" </dev/null
		mv "$out/board.dtb" "$out/trees/$name.dtb"
	done
	silent dt-validate -s "$out/Documentation/devicetree/bindings/processed-schema.json" -l "$ours" \
		"$out"/trees/*.dtb
}
