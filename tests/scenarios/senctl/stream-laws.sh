#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# senctl stream settles the exposure whatever the law of the gain.
# board: os05a10 imx317
# tier: 3 release

. /tests/scenarios/camera.sh

set_size 1932 1094
for light in 4 1000; do
	order chip light $light
	senctl stream --count 60 >/dev/null
	level=$(frame level --skip 2)
	between "the grey patch in $light% of the light" "$level" 150 250
	near "that beside the first" "$level" "${first:=$level}" $((first / 7))
done
faultless chip
