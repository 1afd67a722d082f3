# SPDX-License-Identifier: GPL-2.0

# The flags for Rust. Older kernels have none, or none for arm64, so they are worked out from
# those for C. CARRIED is the folder of the crates.

export RUSTC_BOOTSTRAP := 1

carried-target-$(CONFIG_ARM64) := aarch64-unknown-none-softfloat
carried-target-$(CONFIG_ARM) := arm-unknown-linux-gnueabi

# if-c FLAG RUST_FLAGS: those, if C is compiled with that flag.
if-c = $(if $(filter $(1),$(KBUILD_CFLAGS)),$(2))
carried-branches := $(subst +, ,$(patsubst -mbranch-protection=%,%, \
		      $(lastword $(filter -mbranch-protection=%,$(KBUILD_CFLAGS)))))

# All that decides how the code is made
carried-codegen = \
	--target=$(carried-target-y) -Zunstable-options --sysroot=/dev/null \
	-Cpanic=abort -Ccodegen-units=1 -Csymbol-mangling-version=v0 -Crelocation-model=static \
	-Zfunction-sections=n -Zmerge-functions=disabled \
	-Copt-level=$(if $(CONFIG_CC_OPTIMIZE_FOR_SIZE),s,2) \
	-Cdebug-assertions=$(if $(CONFIG_RUST_DEBUG_ASSERTIONS),y,n) \
	-Coverflow-checks=$(if $(CONFIG_RUST_OVERFLOW_CHECKS),y,n) \
	$(if $(CONFIG_UNWIND_TABLES),-Cforce-unwind-tables=y -Zuse-sync-unwind=n,-Cforce-unwind-tables=n) \
	$(call if-c,-fno-omit-frame-pointer,-Cforce-frame-pointers=y) \
	$(call if-c,-ffixed-x18,-Zfixed-x18) \
	$(call if-c,-fsanitize=shadow-call-stack,-Zsanitizer=shadow-call-stack) \
	$(if $(filter bti,$(carried-branches)),-Zbranch-protection=bti$(comma)pac-ret, \
	     $(if $(filter pac-ret,$(carried-branches)),-Zbranch-protection=pac-ret)) \
	$(if $(CONFIG_CFI)$(CONFIG_CFI_CLANG),-Zsanitizer=kcfi -Zsanitizer-cfi-normalize-integers) \
	$(filter $(RUSTFLAGS_KASAN),$(_rust_flags))

carried-rustflags = \
	$(carried-codegen) -Astable_features -Aunused_features \
	$(rustflags-y) $(KRUSTFLAGS) --cfg MODULE @$(CARRIED)/cfg -L $(CARRIED)
