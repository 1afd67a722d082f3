# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A camera that is plugged in late is captured, and the receiver completes only once.
# board: gmsl
# receiver: unicam rp1-cfe
# load: no
# tier: 3 release

. /tests/scenarios/receiver.sh

# plug LINK
plug() {
	local nodes
	nodes=$(echo /dev/video*)
	echo 0 >"$SIM/cam$1/unplug"
	sleep 1
	equal "the video nodes" "$(echo /dev/video*)" "$nodes"
}

# captured LINK: that link's camera, told from the others by its exposure, is on /dev/video0.
captured() {
	use_sensor "$1"
	set_ctrl exposure=$((500 * ($1 + 1)))
	use_source
	set_ctrl "stream_0_link=$1"
	wire_os05a10
	contains "its frame" "$(frames measure --skip 1)" "$CARD"
	near "its level" "$(frame level --skip 1)" $((134 * ($1 + 1))) 2
}

for link in 0 1 2; do
	echo 1 >$SIM/cam$link/unplug
done
load
plug 0
captured 0

receiver_driver unbind
[ ! -e /dev/video0 ] || fail "the node outlived its driver"
receiver_driver bind
captured 0
plug 1
captured 1

# This one arrives while there is no receiver.
receiver_driver unbind
plug 2
receiver_driver bind
captured 2
faultless chip
