#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: lt7911uxe
# The source sends 1080i, and the bridge reports one field, 1920x540. That is inferred from a public
# driver. The query must either give interlaced 1920x1080 or refuse the
# signal. It must not pass the fields off as progressive frames. (InES-HPMM/linux-l4t-4.4 14)
# tier: 3 release

. /tests/scenarios/bridge.sh

# The control: a progressive mode with the same pixel clock.
change mode 1080p30
contains "the control" "$(query | xargs)" 'Active height: 1080 .*format: progressive'

# 60 and 50 fields a second. A field has 562 or 563 lines.
for totals in "2200 562" "2200 563" "2640 562"; do
	# shellcheck disable=SC2086
	change timing 74250 $totals 1920 540
	said=$(query)
	if echo "$said" | grep -q 'out of range'; then
		! frames measure >/dev/null 2>&1 || fail "1080i is refused by the query, but a stream starts"
	elif ! echo "$said" | grep -q 'format: interlaced' || ! echo "$said" | grep -q 'Active height: 1080'; then
		fail "1080i is reported as a good signal: $(echo "$said" | grep -E 'Active|Frame format' | xargs)"
	fi
done
change mode 1080i60
equal "the plug information" "$(column size.h get 0 plug_info) $(status interlaced)" "1080 yes"

# These fields are frames too in a progressive standard, and count as that.
change timing 27000 1728 312 1440 288
adopt
equal "the frame of 288p" "$(frame size)" 1440x288
