#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The doctor names Rockchip's initcall, when that has dropped a camera before the module came.
# receiver: rockchip-bsp
# dts: &csi { sim,discard-late-sources; };
# tier: 3 release

. /tests/scenarios/camera.sh

refused 'initcall rkcif_clr_unready_dev dropped it' senctl doctor
refused 'initcall_blacklist=rkcif_clr_unready_dev,rkisp_clr_unready_dev' senctl doctor
