# SPDX-License-Identifier: GPL-2.0

# Builds ctl_sen.ko for the kernel in KDIR. ARCH, LLVM and CROSS_COMPILE pass through,
# and docs/building.md has the rest.
KDIR ?= /lib/modules/$(shell uname -r)/build
MODULE_DIR := $(CURDIR)
BUILD = MAKE='$(MAKE)' tools/kbuild/build '$(KDIR)' '$(MODULE_DIR)'

# The other targets use QEMU and kernels of their own: see docs/contributing/testing.md.
KERNEL ?= release
# Real users' files, where they are laid beside the checkout. What needs them is skipped otherwise.
SAMPLES ?= $(wildcard ../shared/samples)
ENTER := tools/vm/enter
export HEADERS SCRIPT SAMPLES LINUX_SOURCE TIMEOUT SEED JOBS

.PHONY: modules modules_install install-in-tree dist deb cross clean demo run test test-all soak mutants bench help

modules:
	+@$(BUILD) modules

modules_install: modules
	+@$(BUILD) modules_install

install-in-tree:
	@tools/install-in-tree '$(KDIR)'

dist: NAME = ctl_sen-$(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
dist:
	@mkdir -p out
	git archive --prefix=$(NAME)/ --output=out/$(NAME).tar.gz HEAD

deb:
	@$(ENTER) debian/build

cross:
	@$(ENTER) tools/vm/cross

clean:
	rm -rf out support
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '*_generated.rs' \
		-o -name Module.symvers -o -name modules.order \) -exec rm {} +

demo:
	@$(ENTER) tools/vm/demo

run:
	@$(ENTER) tools/vm/run '$(KERNEL)' '$(BOARD)' '$(RECEIVER)'

test:
	@$(ENTER) tests/run $(if $(TIER),--tiers '$(TIER)') $(T)

test-all:
	@$(ENTER) tests/run --tiers 123 $(T)

soak:
	@$(ENTER) tests/run --soak $(T)

mutants:
	@$(ENTER) tests/mutants/run $(T)

bench:
	@$(ENTER) tests/bench/run $(T)

help:
	@echo 'make [KDIR=<tree>]  build ctl_sen.ko for the running kernel, or for those headers'
	@echo 'make modules_install KDIR=<tree> [INSTALL_MOD_PATH=<root>]'
	@echo 'make install-in-tree KDIR=<source>'
	@echo '                    add the module to a kernel source tree'
	@echo 'make dist           write a source archive of the last commit to out/'
	@echo 'make deb            write the packages ctl-sen-dkms and senctl to out/'
	@echo 'make cross HEADERS=<package or folder>'
	@echo '                    build the modules and senctl for a board on this PC, into out/cross/'
	@echo 'make demo           capture pictures from the simulated boards'
	@echo 'make test [T=name]  run the first tier of tests, or those whose name contains T'
	@echo 'make test TIER=2    run the second tier, on the debug kernel and the stock ones'
	@echo 'make test-all       run all three tiers'
	@echo 'make soak [T=name]  inject every fault, race and fuzz, for several hours'
	@echo 'make mutants        check that the tests catch deliberate faults'
	@echo 'make bench          measure beside the C drivers, into out/bench.tsv'
	@echo 'make run [BOARD=os05a10] [SCRIPT=file]'
	@echo '         [RECEIVER=unicam|rp1-cfe|rkcif|rockchip-bsp|pi-os-unicam|pi-os-cfe]'
	@echo '         [KERNEL=release|debug|arm32|builtin|debian-<series>|debian-6.12-oldest]'
	@echo '                    boot a simulated board into a shell, or run a script on it'
