#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor without an interrupt takes its frame starts from each vendor's receiver.
# board: imx317
# receiver: rockchip-bsp pi-os-unicam pi-os-cfe
# dts: &sensor { /delete-property/ interrupts; };
# tier: 2 debug on imx317+rockchip-bsp
# tier: 3 release on imx317+pi-os-unicam imx317+pi-os-cfe

. /tests/scenarios/camera.sh

contains "the doctor" "$(senctl doctor)" ': ok: .*VD in step'
start_stream
equal "the VD source" "$(status vd_source)" EVENTS
