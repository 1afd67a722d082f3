# SPDX-License-Identifier: GPL-2.0

# For the Kbuild of a module that carries its crates. It names its crate root's object in
# `carried-object`, and links carried_helpers.o. Link-time optimisation makes one object of that
# crate and of what it uses of the others, whose symbols are then local.

include $(CTL_SEN_TOOLS)/carried/flags.mk

# modpost finds a device table by its symbol, whose form has changed twice.
carried-module-h := $(srctree)/include/linux/module.h
ifneq ($(shell grep -l kmod_ $(carried-module-h)),)
carried-table := __mod_device_table__kmod_carried__of__table&
else ifneq ($(shell grep -l __mod_device_table__ $(carried-module-h)),)
carried-table := __mod_device_table__of__table&
else
carried-table := __mod_of__table&_device_table
endif

# The fixdep of older kernels does not expect rustc's comments.
quiet_cmd_carried_rustc = RUSTC [M] $@
      cmd_carried_rustc = \
	RUST_MODFILE=$(modfile) $(RUSTC) --edition=2021 $(carried-rustflags) -Clto=fat \
		-Zcrate-attr=no_std -Zcrate-attr='feature(generic_arg_infer,used_with_arg)' \
		--extern kernel --extern pin_init --crate-type staticlib \
		--out-dir $(@D) --emit=dep-info=$(depfile) --emit=obj=$@ $<; \
	sed -i '/^$(pound)/d' $(depfile); \
	$(NM) $@ | awk '$$3 ~ /^__mod_device_table__.*__of__/ { \
		name = "$(carried-table)"; sub(/&/, NR, name); print $$3, name }' >$@.symbols; \
	[ ! -s $@.symbols ] || $(OBJCOPY) --redefine-syms=$@.symbols $@; \
	rm $@.symbols

$(obj)/$(carried-object): $(src)/$(carried-object:.o=.rs) $(CARRIED)/libkernel.rlib FORCE
	+$(call if_changed_dep,carried_rustc)

CFLAGS_carried_helpers.o := -I$(CTL_SEN_KIT)/rust -Wno-missing-prototypes -Wno-missing-declarations
$(obj)/carried_helpers.o: $(CTL_SEN_TOOLS)/carried/helpers.c FORCE
	+$(call if_changed_rule,cc_o_c)
