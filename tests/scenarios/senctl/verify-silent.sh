#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A wrong register can leave a sensor without frames, and senctl sensor verify still names it.
# board: described
# load: no
# tier: 3 release

. /tests/scenarios/described.sh

load
# try SED [OPTION...]: puts the edited description in force, and verifies it.
try() {
	sed "$1" $SENSORS/os05a10.toml >/tmp/camera.toml
	build /tmp/camera.toml
	rebind 0-0036
	shift
	senctl sensor verify /tmp/camera.toml "$@"
}

contains "the verdict" "$(try '')" 'mode: ok: in mode 8, whole frames'
refused 'exposure.register: WRONG.*0x3500 to 0x3502' try '/^exposure/s/register = 0x3501/register = 0x3601/'
refused "fault at csi-2.*" senctl doctor
contains "the doctor's advice" "$(senctl doctor || true)" "senctl sensor verify"
refused 'gain.law: WRONG' try '/^gain/s/law = "linear", unit = 128/law = "reciprocal", unit = 2048/'
refused 'mode: WRONG: in mode 7, no whole frame' try 's/^size = .1344/size = [1280/'
refused 'no mode 9' try '' --mode 9
