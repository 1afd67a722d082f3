#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl sensor verify passes a right description, and names the key of each planted error.
# board: described
# load: no
# tier: 3 release

. /tests/scenarios/described.sh

load
order chip noise 20
# The binned mode alone is quickest. The model sends nothing with a setting out of range, so the
# setup gives each a value, as a vendor's table does.
awk -v RS= -v ORS='\n\n' '!/\[\[mode\]\]/ || /size = .1344/' $SENSORS/os05a10.toml |
	sed 's/"binned",$/& [0x3501, 0x03, 0x00], [0x3508, 0x00, 0x80], [0x380e, 0x09, 0xc3],/' >/tmp/binned.toml

# try SED: puts the edited description in force, and verifies it.
try() {
	sed "$1" /tmp/binned.toml >/tmp/camera.toml
	build /tmp/camera.toml
	rebind 0-0036
	senctl sensor verify /tmp/camera.toml
}

said=$(try '')
for key in mode frame_length exposure black_level gain digital_gain gain.delay exposure.delay mirror flip; do
	contains "the verdict" "$said" "0-0036: $key: ok"
done
contains "the drawing" "$said" '^ +1984 +15.50x +1[56].[0-9]+x  \| +[ox*]'
set_ctrl exposure=321,vertical_flip=1
senctl sensor verify 0-0036 >/dev/null
equal "the controls afterwards" "$(ctrl exposure) $(ctrl vertical_flip) $(ctrl horizontal_flip)" "321 1 0"

refused 'exposure.register: WRONG' try '/^exposure/s/0x3501/0x3601/'
refused 'exposure(.from_end)?: WRONG.*(from_end|other value)' try '/^exposure/s/min = 4/from_end = true, min = 4/'
refused 'gain.law: WRONG' try '/^gain/s/"linear", unit = 128/"reciprocal", unit = 2048/'
refused 'gain.law: WRONG: code 1[0-9]+ gives 2.0.x instead of 1.20x' try '/^gain/s/{.*/{ law = "table", registers = [0x3508, 0x3509], table = [[1000, 0, 0x80], [1200, 1, 0], [1400, 2, 0], [1600, 4, 0]] }/'
refused 'gain.register: WRONG' try '/^gain/s/0x3508/0x3f08/'
refused 'gain.delay: WRONG.*change it by -1' try '/^gain/s/max = /delay = 3, max = /'
refused 'exposure.delay: WRONG.*by -1' try '/^exposure/s/min = /delay = 3, min = /'
refused 'digital_gain.law: WRONG' try '/^digital_gain/s/unit = 1024, max = 0x3fff/unit = 512, max = 0x3000, offset = 512/'
refused 'black_level: WRONG: it is 1024, and 4[01].. would fit' try 's/^black_level.*/black_level = 1024/'
refused 'mode.fps: WRONG: 30.0. frames a second instead of 25' try '/^pixel_rate/d; s/^fps = 30/fps = 25/'
refused 'mode: WRONG: no whole frame' try 's/^size = .1344/size = [1280/'
refused 'frame_length: WRONG' try '/^frame_length = {/s/0x380e/0x3f0e/'
refused 'mirror: WRONG: it does not turn' try '/^mirror/s/0x3821/0x3721/'
refused 'flip: WRONG: it turns the picture in the other' try '/^flip/s/0x3820/0x3821/; /^mirror/d'
refused 'flip.moves_order: WRONG' try '/^flip/s/0x04/0x04, moves_order = true/'

order chip light 0
refused 'scene: unknown: it is too dark' try ''
