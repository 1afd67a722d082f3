#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A camera streams around the clock. Now and then interference leaves its link locked but its frames corrupt,
# which a reset of the link cures. The driver must cure it each time, not only the first time,
# which is the control. Half a minute of good video lies between the two.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

# corrupt: spoils link A, and prints how many good frames come in the tenth second after that.
corrupt() {
	order chip link 0 stale
	sleep 9
	before=$(wc -l </tmp/video0)
	sleep 2
	tail -n "+$before" /tmp/video0 | awk -F '[ =]' -v card="$CARD" '
		NR == 1 { start = $4 }
		NR > 1 && $4 - start <= 1000000 && index($0, card) { good++ }
		END { print good + 0 }'
}

use_sensor 0
set_size 1344 972
media-ctl -V "'max96712 0-0029':0 [fmt:SBGGR10_1X10/1344x972 field:none]"
capture 0
sleep 2
between "control: the good frames after the first corruption" "$(corrupt)" 28 32
equal "the resets in the log" "$(dmesg | grep -c 'its pipe shows errors')" 1
sleep 20
good=$(corrupt)
between "the good frames after the second corruption" "$good" 28 32
