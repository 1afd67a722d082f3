# SPDX-License-Identifier: GPL-2.0

# The part of the module's Kbuild that makes up for what a kernel lacks.

include $(CTL_SEN_TOOLS)/features.mk

ctl-sen-compat := core media controls async
ifneq ($(filter STREAMS,$(ctl-sen-features)),)
ctl-sen-compat += subdev state ops calls
ccflags-y += -DCTL_SEN_SUBDEV_UAPI='"$(CTL_SEN_KIT)/include/uapi/linux/v4l2-subdev.h"'
endif
ctl_sen-y += $(patsubst %,rust/linux/compat/%.o,$(ctl-sen-compat))
ccflags-y += -include $(src)/rust/linux/compat/compat.h

ctl-sen-bindgen-flags += -include $(src)/rust/linux/compat/compat.h \
			 $(filter -I%/compat/include,$(ccflags-y))
ctl-sen-bindgen-options := --allowlist-file '.*/rust/linux/compat/.*'

# Rust gets each backport_<name> as <name>.
quiet_cmd_backports = GEN     $@
      cmd_backports = grep -oE 'pub (struct|fn|const|type) backport_\w+' $< | \
	sed 's/.* backport_\(.*\)/pub use generated::backport_\1 as \1;/' >$@

$(obj)/rust/linux/backports_generated.rs: $(obj)/$(ctl-sen-bindings)
	$(call cmd,backports)

$(obj)/rust/ctl_sen.o: $(obj)/rust/linux/backports_generated.rs
rustflags-y += --cfg=has_backports

ifdef CARRIED
carried-object := rust/ctl_sen.o
ctl_sen-y += carried_helpers.o
include $(CTL_SEN_TOOLS)/carried/module.mk
endif

ifdef CTL_SEN_ATR
ccflags-y += -DCTL_SEN_ATR_HEADER='"$(CTL_SEN_KIT)/include/linux/i2c-atr.h"'
CFLAGS_tools/kbuild/atr.o := -I$(CTL_SEN_KIT) -I$(CTL_SEN_KIT)/include
ifeq ($(CTL_SEN_ATR),module)
obj-m += i2c-atr.o
i2c-atr-y := tools/kbuild/atr.o
else
ctl_sen-y += tools/kbuild/atr.o
CFLAGS_tools/kbuild/atr.o += -DCTL_SEN_ATR_INSIDE
endif
endif
