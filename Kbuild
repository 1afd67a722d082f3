# SPDX-License-Identifier: GPL-2.0

ctl-sen-drivers := OS05A10 IMX317 DESCRIBED SCRIPTED MAX96712 LT7911UXE

# Outside a kernel tree, make variables stand in for Kconfig: every chip is on
# unless the command line says, for instance, CONFIG_CTL_SEN_IMX317=n.
ifdef KBUILD_EXTMOD
CONFIG_CTL_SEN := m
CONFIG_CTL_SEN_KUNIT_TEST ?= n
$(foreach driver,$(ctl-sen-drivers),$(eval CONFIG_CTL_SEN_$(driver) ?= y))
rustflags-y += $(foreach option,$(addprefix CONFIG_CTL_SEN_,$(ctl-sen-drivers) KUNIT_TEST), \
		 $(if $(filter y,$($(option))),--cfg $(option)))
endif
rustflags-y += $(sort $(foreach driver,$(ctl-sen-drivers), \
		 $(if $(filter y,$(CONFIG_CTL_SEN_$(driver))),,--cfg=lacks_a_driver)))

obj-$(CONFIG_CTL_SEN) += ctl_sen.o
ctl_sen-y := rust/ctl_sen.o rust/linux/shims.o rust/linux/v4l2/shims.o
ccflags-y += -I$(src)/include

# No other crate uses this one, so a function needs no copy that nothing here calls. rustc would
# keep one of each generic instance, and of each method of a trait's implementation.
rustflags-y += -Zshare-generics=n -Zcross-crate-inline-threshold=always

# kernel::bindings lacks these headers. Types from any other header are left to
# it, so that both sets of bindings agree on them. Integers are the exception:
# bindgen has to see that they are `Copy` to make real unions of them. The SPI
# helpers take a type that neither set has.
ctl-sen-headers := media/.* uapi/linux/(media.*|v4l2-.*|videodev2).h \
		   linux/(clk-provider|gpio/consumer|i2c-atr|kernel_read_file|proc_fs).h
ctl-sen-bindings := rust/linux/bindings_generated.rs

include $(src)/rust/linux/bindgen.mk

quiet_cmd_ctl_sen_bindgen = BINDGEN $@
      cmd_ctl_sen_bindgen = \
	mkdir -p $(@D); \
	$(BINDGEN) $< -o $@ --rust-target 1.85 --use-core --ctypes-prefix kernel::ffi \
		--no-layout-tests --no-doc-comments --no-derive-debug --no-recursive-allowlist \
		--formatter none \
		$(foreach header,$(ctl-sen-headers),--allowlist-file '.*/include/$(header)') \
		--blocklist-function 'v4l2_spi_.*' --blocklist-type v4l2_subdev_format_whence \
		--allowlist-item 'ctl_sen_.*' --allowlist-type '_*([su](8|16|32|64)|bool)_?' \
		$(ctl-sen-bindgen-options) -- $(ctl-sen-bindgen-flags)

$(obj)/$(ctl-sen-bindings): $(src)/rust/linux/shims.h FORCE
	$(call if_changed_dep,ctl_sen_bindgen)

targets += $(ctl-sen-bindings)

$(obj)/rust/ctl_sen.o: export CTL_SEN_BINDINGS := $(abspath $(obj)/$(dir $(ctl-sen-bindings)))
$(obj)/rust/ctl_sen.o: $(obj)/$(ctl-sen-bindings)

# tools/kbuild/build sets this, to make up for what a kernel lacks.
ifdef CTL_SEN_TOOLS
include $(CTL_SEN_TOOLS)/module.mk
endif
