# SPDX-License-Identifier: GPL-2.0

# Builds ctl_sen.ko for the kernel in KDIR. ARCH, LLVM and CROSS_COMPILE pass through.
KDIR ?= /lib/modules/$(shell uname -r)/build

# The other targets use QEMU and a kernel of their own: see docs/testing.md.
KERNEL ?= release
ENTER := tools/vm/enter
export SCRIPT SAMPLES LINUX_SOURCE TIMEOUT

.PHONY: modules clean demo run test help

modules:
	@tools/check-kernel '$(KDIR)'
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' modules

clean:
	rm -rf out
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '*_generated.rs' \
		-o -name Module.symvers -o -name modules.order \) -exec rm {} +

demo:
	@$(ENTER) tools/vm/demo

run:
	@$(ENTER) tools/vm/run '$(KERNEL)' $(BOARD)

test:
	@$(ENTER) tests/run $(T)

help:
	@echo 'make KDIR=<tree>    build ctl_sen.ko for your kernel'
	@echo 'make demo           capture pictures from the simulated boards'
	@echo 'make test [T=name]  run all tests, or those whose name contains T'
	@echo 'make run [BOARD=os05a10] [KERNEL=release|debug] [SCRIPT=file]'
	@echo '                    boot a simulated board into a shell, or run a script on it'
