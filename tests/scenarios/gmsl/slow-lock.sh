# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: gmsl
# Every link needs 300 ms to lock, as some cameras do after a reset. All four cameras must
# still come up, and each must start while another streams.
# (After realsenseai/realsense_mipi_platform_driver 368)
# tier: 3 release

. /tests/scenarios/gmsl.sh

# beside WHAT: starts cameras 1 to 3 in turn while camera 0 streams.
beside() {
	capture 0
	sees 1 2 3
	release 0
	echo "ok: $1, every camera starts beside a running one"
}

beside "in the control with 45 ms to lock"

unbind max96712 0-0029
order chip links lock_ms 300
bind max96712 0-0029
sleep 2
beside "with 300 ms to lock"
