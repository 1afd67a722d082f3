# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The I2C adapter keeps time, logs, honours its quirks and fails on request.
# board: os05a10
# load: no
# dts: / { slow { compatible = "sim,chip"; sim,model = "ram"; sim,bus = <&i2c1>; }; };
# dts: / { i2c1: i2c1 { compatible = "sim,i2c"; clock-frequency = <100000>; }; };
# dts: &i2c1 { sim,max-write-length = <4>; sim,max-read-length = <2>; sim,max-messages = <2>; };
# tier: 3 release

. /tests/scenarios/board.sh

# Prints the last message's time on the wire.
duration() {
	tail -n 1 log | awk '{ print $7 - $1 }'
}

# Prints + or - for each of $1 transfers.
outcomes() {
	for _ in $(seq "$1"); do
		i2cget -y 0 0x50 0 >/dev/null 2>&1 && printf + || printf -
	done
}

echo >log
i2ctransfer -y 0 w4@0x50 0x10 0xaa 0xbb 0xcc
equal "time of five bytes and a start" "$(duration)" $((46 * 2500))
equal "read-back" "$(i2ctransfer -y 0 w1@0x50 0x11 r2)" "0xbb 0xcc"
equal "the log" "$(cut -d' ' -f2-6,8- log | xargs)" \
	"i2c0 write 1 0x50 ok 10 aa bb cc i2c0 write 2 0x50 ok 11 i2c0 read 2 0x50 ok bb cc"
equal "transfers" "$(field i2c0/stats transfers)" 2
equal "clocks" "$(field i2c0/stats clocks)" $((47 + 48))
equal "a byte seen without the bus" "$(field ram/registers 0012)" cc
refused "No such device or address" i2ctransfer -y 0 w1@0x51 0

echo nack 2 1 >i2c0/fault
equal "transfers around two NACKs" "$(outcomes 5)" "+--++"
echo timeout 1 >i2c0/fault
refused "timed out" i2ctransfer -y 0 w2@0x50 0x10 0
equal "length of the time-out" "$(duration)" 100000000
equal "the byte that it did not write" "$(i2cget -y 0 0x50 0x10)" 0xaa
equal "injected faults" "$(field i2c0/stats injected)" 3
echo 1 >ram/unplug
equal "transfers while unplugged" "$(outcomes 1)" -
echo 0 >ram/unplug
equal "transfers after that" "$(outcomes 1)" +

i2ctransfer -y 1 w4@0x50 0 1 2 3
equal "time at 100 kHz" "$(duration)" $((46 * 10000))
equal "the other bus's RAM" "$(field ram/registers 0000)" 00
refused "not supported" i2ctransfer -y 1 w5@0x50 0 1 2 3 4
refused "not supported" i2ctransfer -y 1 r3@0x50
refused "not supported" i2ctransfer -y 1 w1@0x50 0 w1 0 r1
# No adapter takes a message after a read, whatever its quirks.
refused "not supported" i2ctransfer -y 0 r1@0x50 w1 0

# The log keeps room for a whole message, answered or not: these are more than it holds.
echo >log
for _ in $(seq 70); do
	i2ctransfer -y 0 w8192@0x51 0= 2>/dev/null || true
done
equal "the start of a full log" "$(head -n 1 log | cut -d' ' -f2-)" "log overflow 6"
