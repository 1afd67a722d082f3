#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A supply that does not come on is the first stage to fail, for that camera alone.
# The supply takes the clock lock, so lockdep sees it if that comes under the wrong one.
# board: gmsl
# dts: / { stuck: clock-stuck { compatible = "sim,clock"; #clock-cells = <0>; clock-frequency = <0>; };
# dts:     dead: regulator-dead { compatible = "regulator-fixed-clock"; regulator-name = "dead"; clocks = <&stuck>; }; };
# dts: &deser { port1-poc-supply = <&dead>; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

equal "the stage that fails" "$(link_status 1 fails_at)" power
sees 0 2
