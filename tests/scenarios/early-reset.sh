# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A sensor that restarts at any moment while its mode is being loaded starts frames all the same.

. /tests/scenarios/recovery.sh

frames_flow() {
	local before
	before=$(chip frames)
	usleep 200000
	[ "$(chip frames)" -gt "$before" ]
}

load_any
tried=0
for us in $(seq 1000 1000 24000); do
	cmd power 0 on
	(usleep "$us" && order chip reset) &
	if cmd quiet chgmode 0 1 >/dev/null; then
		wait
		sleep 3
		frames_flow || fail "no frame starts after a reset at $us us"
		tried=$((tried + 1))
	fi
	wait
	cmd power 0 off
	# Each case starts from a fresh probe, which knows nothing of the chip's registers.
	unbind "$BOARD" $DEVICE
	bind "$BOARD" $DEVICE
done
between "the starts that reported success" $tried 12 24
