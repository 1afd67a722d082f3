# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The MAX96712's power and links, its I2C bridge, and the serializers' pins.
# board: gmsl
# load: no
# tier: 3 release

. /tests/scenarios/board.sh

target=0x29

# Prints the lock bits of links A to D.
locks() {
	for register in 001a 000a 000b 000c; do
		printf %d $(($(peek 0x29 $register) >> 3 & 1))
	done
}

# lock_times LINK: prints the microseconds from each loss of lock in the log to its return.
lock_times() {
	awk -v what="link$1_lock" '$3 == what { if ($4) print int(($1 - lost) / 1000); lost = $1 }' log
}

# Resets all links 20 times, and prints link A's lock times.
draw_lock_times() {
	tell chip links lock_ms 20 200 "$1"
	echo >log
	for _ in $(seq 20); do
		put 0018=0f
		usleep 210000
	done
	lock_times 0
}

# answers_after MICROSECONDS: a reset, then the ID, in one transfer that the RAM pads out.
answers_after() {
	i2ctransfer -y 0 w3@0x29 0 0x13 0x40 "w$((($1 - 50) * 2 / 45))@0x50" 0= w2@0x29 0 0x0d r1
}

unanswered 0x29
broke chip "addressed in power-down"
power_up cam0 cam1 cam2
equal "the ID" "$(peek 0x29 000d)" 0xa0
equal "locks without power on link D" "$(locks)" 1110
shows chip lock 0
put 0006=f7
shows chip lock 1

equal "the ID 5.1 ms after a reset" "$(answers_after 5100)" 0xa0
equal "a register after it" "$(peek 0x29 0006)" 0xff
refused "No such device or address" answers_after 4900
broke chip "addressed before it had settled"
power_up cam3
equal "locks" "$(locks)" 1111

echo >log
tell chip link 1 lock_ms 120
equal "a one-shot reset's register, and the locks of links B and C" \
	"$(i2ctransfer -y 0 w3@0x29 0 0x18 3 w2 0 0x18 r1) $(i2ctransfer -y 0 w2@0x29 0 0x0a r2)" \
	"0x00 0x00 0x08"
usleep 130000
equal "lock times" "$(lock_times 0) $(lock_times 1)" "45000 120000"
draw_lock_times 7 >/tmp/times
between "the shortest random lock time" "$(sort -n /tmp/times | head -n 1)" 20000 60000
between "the longest" "$(sort -n /tmp/times | tail -n 1)" 160000 200000
equal "the times from the same seed" "$(draw_lock_times 7 | xargs)" "$(xargs </tmp/times)"
tell chip links lock_ms 5
refused "Invalid argument" tell chip link 4 lock_ms 5

# settle SETTING...
settle() {
	put "$@"
	usleep 10000
}

settle 0018=40
equal "locks with link C held" "$(locks)" 1101
settle 0018=00 0010=21
equal "locks after a change of rate alone" "$(locks)" 1111
settle 0018=01
equal "locks at a rate that the serializer lacks" "$(locks)" 0111
settle 0010=22 0018=01
put 0003=fe
at 0x40 0001=04
settle 0010=21 0018=01
shows cam0 gbps 3 lock 1
shows chip link0_gbps 3

equal "a MAX96717's ID" "$(peek 0x40 000d)" 0xbf
put 0003=ef
equal "a MAX9295A's ID" "$(peek 0x40 000d)" 0x91
put 0003=ff
unanswered 0x40
put 0003=fa
[ "$(peek 0x40 000d)" != 0xbf ] || fail "a shared read gave the right value"
broke chip "read from an address that cameras share"

# Give each serializer an address, and each sensor an alias. Then reach them all at once.
for link in 0 1 2 3; do
	on $link 0x40 "0000=$(printf %x $((0x88 + 2 * link)))"
	at $((0x44 + link)) "0042=$(printf %x $((0x90 + 2 * link))),6c,9e,$(printf %x $((0x88 + 2 * link)))"
done
put 0003=aa
unanswered 0x40
shows cam2 address 0x46 slot0 "0x4a 0x36" slot1 "0x4f 0x46"
unanswered 0x4a
broke imager2 "addressed without a clock"
shows imager1 violations 0

at 0x4f 03f0=5a 03f0=59 0003=03 0006=20
shows imager2 clock 24000000
unanswered 0x4a
broke imager2 "addressed in reset"
at 0x4f 02be=90
usleep 1000
at 0x49 3501=5a
equal "sensor B's register" "$(peek 0x49 3501)" 0x5a
equal "sensor C's" "$(peek 0x4a 3501)" 0x00
equal "the reset pin, read back" "$(peek 0x46 02be)" 0x98

at 0x47 03f0=51
shows cam3 mfp4 24000000
at 0x47 03f0=52 03f0=51 0003=07
shows cam3 mfp4 0 mfp2 27000000
at 0x47 0003=01 02bf=80
shows cam3 mfp4 12500000 mfp2 0 mfp0 0

put 0018=02
usleep 10000
put 0013=40
usleep 20000
equal "sensor B's register after the deserializer's reset" "$(peek 0x49 3501)" 0x5a
put 0018=20
unanswered 0x49
settle 0018=00

for loss in power_loss unplug; do
	echo 1 >cam1/$loss
	equal "locks after $loss, with link A at another rate" "$(locks)" 0011
	shows imager1 powered 0
	echo 0 >cam1/$loss
	usleep 10000
	shows cam1 lock 1 address 0x40 slot0 "0x00 0x00" mfp4 0
	at 0x40 0000=8a
done

tell cam2 fault cable
equal "locks with a bad cable" "$(locks)" 0101
tell cam2 fault dead
usleep 10000
equal "locks with a dead serializer" "$(locks)" 0111
unanswered 0x46
tell cam2 fault none
equal "its address afterwards" "$(peek 0x46 0000)" 0x8c
before=$(field chip/state link2_locks)
tell cam2 forget
shows cam2 address 0x40
at 0x40 0010=80
usleep 10000
shows chip link2_locks $((before + 1))

tell chip link 3 errors 5 2
equal "the error flags" "$(peek 0x29 0026) $(peek 0x29 002c) $(peek 0x29 0026)" "0x08 0x08 0x00"
equal "the counts" "$(peek 0x29 0038) $(peek 0x29 003c) $(peek 0x29 0038)" "0x05 0x02 0x00"
shows chip violations 0
