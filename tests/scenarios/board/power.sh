# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A sensor answers only when it is powered, clocked, out of reset and settled.
# board: os05a10
# load: no
# dts: /* Address 0 is where the shell itself can write, without the time a program takes. */
# dts: &chip { sim,address = <0>; sim,chip-id = <0x530641>; };
# tier: 3 release

. /tests/scenarios/board.sh

exec 3>chip/force 4>/dev/i2c-0

pin() {
	echo "$1 $2" >&3
}

# get HIGH LOW COUNT
get() {
	i2ctransfer -a -y 0 w2@0 "$1" "$2" "r$3"
}

mark() {
	i2ctransfer -a -y 0 w3@0 0x35 0x01 0x5a
}

# silent CAUSE
silent() {
	refused "No such device or address" get 0x30 0x0a 1
	equal "the cause" "$(field chip/state last_violation)" "$1"
}

# settles PIN LEVEL NANOSECONDS: the chip must start to answer that long after the edge.
settles() {
	echo >log
	pin "$1" "$2"
	until printf x >&4; do :; done 2>&-
	equal "answers before $3 ns after $1" "$(answers "$3" early ok)" 0
	equal "refusals later" "$(answers "$3" late nack)" 0
	between "refusals before" "$(answers "$3" early nack)" 1 1000
}

# answers NANOSECONDS early|late RESULT. The address ends 25 us into a message.
answers() {
	awk -v wait="$1" -v side="$2" -v result="$3" 'NR == 1 { edge = $1 }
		$6 == result && ($1 + 25000 - edge < wait) == (side == "early") { n++ }
		END { print n + 0 }' log
}

pin avdd 1
pin dovdd 1
silent "addressed with a rail off"
pin dvdd 1
silent "addressed without a clock"
pin clock 24000000
silent "addressed in reset"
pin reset 1
silent "addressed in power-down"
usleep 2000
settles powerdown 1 1000000
equal "the ID that the node asks for" "$(get 0x30 0x0a 3)" "0x53 0x06 0x41"

mark
pin clock 0
usleep 2000
settles clock 24000000 1000000
equal "a register after a clock stop" "$(get 0x35 0x01 1)" 0x5a

for name in reset powerdown avdd dovdd dvdd; do
	mark
	pin $name 0
	usleep 2000
	case $name in
	*vdd) settles $name 1 12000000 ;;
	*) settles $name 1 1000000 ;;
	esac
	equal "a register after $name was low" "$(get 0x35 0x01 1)" 0x00
done

mark
i2ctransfer -a -y 0 w3@0 0x01 0x03 0x01
equal "a register after a soft reset" "$(get 0x35 0x01 1)" 0x00

mark
echo 1 >chip/power_loss
silent "addressed with a rail off"
echo 0 >chip/power_loss
usleep 12000
equal "a register after a power loss" "$(get 0x35 0x01 1)" 0x00

pin reset 0
pin reset 1
usleep 20000
silent "addressed after too short a reset"
