# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The IMX317 model's start sequence and mode tables, through i2c-dev.
# board: imx317
# load: no
# tier: 3 release

. /tests/scenarios/board.sh

target=0x1a

PLL='3120=f0,00,02,01 3129=9c,02 312d=02 3ac4=01'
COMMON='3006=00 304c=00,03 306b=05 30ee=01
	3304=32,00,32,00 331c=1a,00 3342=0a,00 3345=00 33a6=01 3502=02 3528=0e,0e,0e,0e
	3538=0e,0e 3553=00 3555=01,01,01,01,00,00 357d=05 357f=05 3581=04 3583=76 3587=01
	3590=32,00 35ba=0e,0e,0e,0e,0e,0e 366a=1b,1a,19,17,00,00,00,00 3686=32,00 3a41=08'
SLOW_LINK='3045=32 3134=77,00,67,00,37,00,37,00,37,00,df,00,37,00,2f,00,0f,00
	3a85=03,47,00'
UHD='3004=01,01 3007=02 30e2=01 3130=86,08,7e,08 3344=16 3554=1f 3a54=18,0f
	30f6=10,02,c6,11,00 300c=0c,00'
FHD='3004=02,21 3007=11 30e2=02 3130=4e,04,46,04 3344=1a 3554=00 3a54=8c,07
	30f6=1e,01,68,10,00 300c=08,00'

load() {
	echo "reset 0" >chip/force
	usleep 1000
	echo "reset 1" >chip/force
	usleep 1000
	echo >chip/state
	put 3000=12 "$PLL" 310b=00 "$COMMON" "$SLOW_LINK" "$@"
}

# start MICROSECONDS MICROSECONDS: the start sequence with these waits, after a last setting.
# It is one transfer, in which bytes for the RAM pass the time: 22.5 us each.
start() {
	i2ctransfer -y 0 w3@0x1a 0x30 0x1a 0 "w$((($1 - 117) * 2 / 45))@0x50" 0= \
		w3@0x1a 0x30 0x00 0 w3 0x30 0x3e "${system_mode:-2}" "w$((($2 - 117) * 2 / 45))@0x50" 0= \
		w3@0x1a 0x30 0xf4 0 w3 0x30 0x18 0xa2
	usleep 100000
}

# outcome STREAMING VIOLATION
outcome() {
	equal "the violation" "$(field chip/state last_violation)" "$2"
	equal "streaming" "$(field chip/state streaming)" "$1"
}

# spoiled VIOLATION SETTING...: 4K runs with these settings, but gives no good frame.
spoiled() {
	local violation="$1"
	shift
	load "$UHD" "$@"
	start 10050 7050
	outcome 1 "$violation"
}

for pin in "vana 1" "vdig 1" "vddl 1" "clock 24000000"; do
	echo "$pin" >chip/force
done

load "$UHD"
start 9950 7050
outcome 0 "0x3000: woken within 10 ms of the last setting"
load "$UHD"
start 10050 6950
outcome 0 "0x30f4: started within 7 ms of waking"

load "$UHD"
echo >log
start 10050 7050
outcome 1 none
near "the period of 4K" "$(period chip)" 33366667 1
sleep 10
equal "the time of 300 frames" \
	"$(awk '$3 == "frame" && n++ % 300 == 0 { span = $1 - last; last = $1 }
		END { printf "%.0f", span }' log)" 10010000000

put 3000=01
outcome 0 none
put "$FHD"
start 10050 7050
outcome 1 none
near "the period of 1080p" "$(period chip)" 16683333 1

load "$UHD" 3583=77
start 10050 7050
outcome 0 "0x3583: wrong value"
load "$UHD" 3a54=00,0f
start 10050 7050
outcome 0 "0x3a54: does not match the mode's size"

spoiled "0x30f6: a row does not fit the link" 30f6=08,01
spoiled "0x30f6: a row does not fit the link" 312e=01 3aa2=01
spoiled "0x30f8: VMAX too small" 30f8=c5
spoiled "0x300c: SHR too small" 300c=0b
spoiled "0x300c: SHR above VMAX - 4" 300c=c3,11
spoiled "0x300a: analog gain out of range" 300a=a6,07
spoiled "0x3012: digital gain out of range" 3012=04

# halted VIOLATION SETTING...: 4K does not run with these settings.
halted() {
	local violation="$1"
	shift
	load "$UHD" "$@"
	start 10050 7050
	outcome 0 "$violation"
}

halted "0x3129: written after the PLL was enabled" 3129=9c
halted "0x3134: D-PHY timing does not match the link rate" 3123=00 3ac4=00 310b=00
halted "0x3019: wrong value" 3019=11
echo "clock 27000000" >chip/force
halted "input clock is not 24 MHz"
echo "clock 24000000" >chip/force

# runs HMAX VMAX FPS SETTING...: a mode that a vendor ships, as its differences from 4K.
runs() {
	local fps="$3" timing
	timing=$(printf '30f6=%02x,%02x,%02x,%02x' $(($1 & 255)) $(($1 >> 8)) $(($2 & 255)) $(($2 >> 8)))
	shift 3
	load "$UHD" "$@" "$timing" 310b=00
	start 10050 7050
	outcome 1 none
	near "the rate" $((100000000 / $(field chip/state period_us))) "$fps" $((fps / 3000 + 1))
}

AW_720=3134=77,00,67,00,00,00,37,00,57,00,df,00,00,00,2f
AW_1440='3123=00 3ac4=00 3134=a7,00,9f,00,00,00,5f,00,5f,00,7f,01,00,00,4f'
AW_1152='3120=c0 3123=00 3ac4=00 3134=8f,00,87,00,00,00,4f,00,6f,00,3f,01,00,00,47'
AW_576='3120=c0 3134=5f,00,47,00,00,00,27,00,27,00,97,00,00,00,1f'
RAW12='3004=00,07 306b=07 30e2=00 3130=aa 3132=9a 3342=ff,01,ff,01 3528=0f
	3554=00,00,00,00,00,1f,1f 35ba=0f 366a=00,00,00,00 3a41=10'
SMALL='3005=31 3554=00 366b=19,17 3a41=04 3a54=08,05'
TWO_LANES='312e=01 3aa2=01'

runs 264 4550 5994 "$AW_1440"
runs 1248 5850 986 "$TWO_LANES"
runs 286 8400 2997 "$FHD" 3037=01 303b=0f
runs 286 4200 5994 "$FHD" $AW_720
runs 264 2272 12004 "$FHD" $AW_720
runs 260 2310 11988 "$FHD" "$AW_1440"
runs 630 3850 2968 "$FHD" "$TWO_LANES" 3037=01 303b=0f
runs 520 4620 2997 "$RAW12" "$AW_1440"
runs 640 4500 2500 "$RAW12" $AW_720
runs 260 1538 18005 "$SMALL" 3004=03 3007=09 30e2=03 3130=e2,02,de,02 3344=1b
runs 260 1155 23976 "$SMALL" 3004=04 30e2=04 3130=26,02,22,02 3344=1a
system_mode=3
runs 520 4620 2997 "$RAW12" "$AW_1152" 30e2=01
runs 800 6006 1499 "$RAW12" "$AW_576" 30e2=01
