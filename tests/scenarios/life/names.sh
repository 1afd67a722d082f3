#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The kernel can say which of the module's functions an address is in, as it does in an oops.
# board: imx317
# tier: 3 debian-6.12
# tier: 3 release

. /tests/scenarios/camera.sh

contains "where the VD thread waits" "$(cat "$(dirname "$(grep -l '^vd/' /proc/[0-9]*/comm)")/wchan")" '5linux6worker6thread$'
names=$(awk '$4 == "[ctl_sen]" && $2 ~ /[tT]/ { print $3 }' /proc/kallsyms)
contains "the functions" "$names" '6imx317.*7chgmode$'
contains "the functions" "$names" '2vd.*7Trigger.*6handle$'
