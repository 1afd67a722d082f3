#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The models store RAW10 as V4L2 defines each format that their drivers offer for it.
# receiver: unicam rp1-cfe rkcif
# tier: 3 release

. /tests/scenarios/receiver.sh

# Row 290 has green and red samples. At column 400 they are 64 and 462, in the red patch.
wire_os05a10
save_frame
equal "the packed samples" "$(saved 290 500 5)" "10 73 10 73 88"
# The middle row has edges at odd places within the groups of four.
packed=$(saved 972 0 3360 u1 | xargs -n 5 | awk '{
	for (i = 1; i <= 4; i++) {
		print 4 * $i + $5 % 4
		$5 = int($5 / 4)
	}
}')

if [ "$RECEIVER" = rp1-cfe ]; then
	scale=64
	media-ctl -V "'csi2':1 [fmt:SGRBG16_1X16/2688x1946]"
	wire_node 0 2688x1946 GR16
else
	scale=1
	wire_node 0 2688x1946 BA10
fi
save_frame
equal "the wide samples" "$(saved 290 800 4 u2)" "$((64 * scale)) $((462 * scale))"
between "the values in the middle row" "$(echo "$packed" | sort -u | wc -l)" 5 1024
equal "the digest of that row" "$(saved 972 0 5376 u2 | md5sum)" \
	"$(echo "$packed" | awk -v scale=$scale '{ print $1 * scale }' | xargs -s 30000 | md5sum)"
all_taken
