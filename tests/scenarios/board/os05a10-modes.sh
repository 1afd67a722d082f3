# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Every mode that a vendor ships streams on the OS05A10 model, and its stricter rules hold.
# load: no
# tier: 3 release

. /tests/scenarios/board.sh
# shellcheck source=tests/fixtures/board/os05a10.sh
. /tests/fixtures/board/os05a10.sh

target=0x36

R12='031e=0a 3609=db 3660=d3 3706=a0 370a=01,c8 4004=01,00 4600=00,10 4603=00'
OLD='3010=04,06 3797=84 4603=01'
BLC='4028=6f,0f,3f,01'
# The older edition leaves four registers alone.
OLDER=$(echo "$COMMON" | sed 's/3026=00,00,f0/3028=f0/; s/ 3811=10//; s/ 3822=54//')

start() {
	put 0103=01 "$@" 3501=00,40 3511=00,20 3508=00,80,04,00,00,80,04,00
	echo >chip/state
	put 0100=01
	usleep 5000
}

# timing WIDTH HEIGHT HTS VTS
timing() {
	printf '%04x' "$@" | sed 's/../&,/g; s/^/3808=/; s/,$//'
}

# runs WIDTH HEIGHT HTS VTS FPS SETTING...
runs() {
	local settings fps="$5" name="$1x$2"
	settings=$(timing "$1" "$2" "$3" "$4")
	shift 5
	start "$@" "$settings"
	shows chip streaming 1 last_violation none
	near "the rate of $name" $((100000000 / $(field chip/state period_us))) "$fps" 1
}

for pin in "avdd 1" "dovdd 1" "dvdd 1" "clock 24000000" "powerdown 1" "reset 1"; do
	echo "$pin" >chip/force
	usleep 2000
done

L="$COMMON $LINEAR" H="$COMMON $HDR"
runs 2596 1946 720 2500 6000 "$L" 0305=5e 4837=0a 3813=03
runs 2692 1948 720 5000 3000 "$L"
runs 2692 1948 1080 5000 2000 "$L" 3012=21
runs 2564 1444 1540 2337 3001 "$L" 0305=26 4837=1a
runs 1924 1084 669 1345 12003 "$L" 0305=4b 4837=0d 3811=0e 3813=02
runs 1924 1084 1338 1345 6001 "$L" 0305=4b 4837=0d 3811=0e 3813=02
runs 2592 1944 1250 2160 4000 "$L" 0305=4a 4837=0d 3012=21 $BLC
runs 1344 972 1440 2499 3001 "$L" 0305=3f 4837=0a 3012=21 3600=09 3714=22 3814=03 3816=03 \
	3820=01,05 4009=05 4501=98
runs 2596 1946 1704 2112 3001 "$L $R12" 0305=45 4837=0e 383d=ef
runs 2596 1946 1704 2112 3001 "$L $R12" 0305=40 4837=0f 3012=21 383d=ef
runs 2592 1946 1540 2337 3001 "$OLDER $LINEAR $R12 $OLD" 0305=27 4837=19 3813=03
runs 2596 1946 3080 2337 1500 "$OLDER $LINEAR $R12 $OLD" 0305=27 4837=19 3813=03 3012=21
runs 2592 1944 1696 2112 3015 "$L $R12" 0305=4a 4837=0d 3012=21
runs 2592 1944 2032 2112 2517 "$L $R12" 0305=36 4837=12 3012=21
runs 2688 1944 1028 3501 3001 "$(echo "$OLDER $LINEAR $OLD $R12" |
	sed 's/3740=18,/3741=/; s/3833=00//; s/4004=0.,..//')" 0305=5e 4837=0a 3425=51 4005=40 4800=00
runs 2688 1946 756 2380 3001 "$H" 0305=5e 4837=0a 4800=40
runs 2564 1444 1080 1666 3001 "$H" 0305=2b 4837=17
runs 2592 1944 992 2177 2500 "$H" 0305=5d 4837=0a 3012=21 030c=00 0322=00 $BLC
runs 2592 1944 1440 2500 1500 "$H" 0305=5e 4837=0a 3012=21 4800=00
runs 2692 1948 720 2500 3000 "$H" 031e=0a 0305=5d 4837=0a $BLC
runs 2688 1944 720 2500 3000 "$H" 031e=0a 0305=5e 4837=0a

# breaks VIOLATION SETTING...
breaks() {
	local violation="$1"
	shift
	start "$L" "$(timing 2688 1944 1440 2496)" "$@"
	broke chip "$violation"
}

breaks "0x3609: wrong value" 031e=0a
breaks "0x3706: wrong value" "$R12" 3706=50
breaks "0x380c: HTS too small" "$R12" 380c=04,03
breaks "0x380c: a row does not fit the link" "$R12" 3012=21 380c=04,10
breaks "0x3600: wrong value" 3820=01,01 3808=05,40,03,cc
echo "clock 27000000" >chip/force
usleep 2000
breaks "0x0305: link rate out of range"
breaks "0x4837: does not match the link rate" 0305=48 4837=0d
echo "clock 37125000" >chip/force
usleep 2000
breaks "input clock too fast" 0305=3a
