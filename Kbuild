# SPDX-License-Identifier: GPL-2.0
obj-m += ctl_sen.o
ctl_sen-y := rust/ctl_sen.o
