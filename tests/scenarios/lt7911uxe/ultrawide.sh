#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: lt7911uxe
# The source mirrors a very wide or an upright monitor. Each of these modes has a lower pixel
# clock than 2160p60 and fits one CSI-2 port of the model, so it must be queried, set and captured.
# That the real firmware passes such sizes is inferred. (jetkvm/kvm 281)
# tier: 3 release

. /tests/scenarios/bridge.sh

# captured KHZ HTOTAL VTOTAL WIDTH HEIGHT
captured() {
	change timing "$@"
	[ "$(chip fits_link)" = 1 ] || fail "the script is wrong: $4x$5 does not fit the link"
	v4l2-ctl -d $SUBDEV --set-dv-bt-timings query >/dev/null 2>&1 &&
		frames measure >/tmp/said 2>&1 && grep -q "size=$4x$5 .*$CARD" /tmp/said
}

change format yuv422-8
captured 319750 3600 1481 3440 1440 || fail "the control, 3440x1440, was not captured"

refused=""
for mode in "469000 5280 1481 5120 1440" "347000 5280 2191 5120 2160" "252750 1600 2633 1440 2560"; do
	# shellcheck disable=SC2086
	set -- $mode
	captured "$@" || refused="$refused $4x$5"
done
[ -z "$refused" ] || fail "modes that fit the link were not captured:$refused; the query says: $(query | grep -m 1 -i 'fail\|width')"
echo "ok: 5120x1440, 5120x2160 and 1440x2560 are captured"
