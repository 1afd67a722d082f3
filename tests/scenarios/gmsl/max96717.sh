#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mainline's max96717 driver, unmodified, gets a picture through the serializer's model in tunnel mode.
# Mainline has no driver for the MAX96724, so that is set up by hand.
# board: max96712
# load: no
# dts: #include "gmsl-links.dtsi"
# dts: &chip { sim,model = "max96724"; };
# dts: &deser { status = "disabled"; };
# dts: / { cam0: cam0 { compatible = "sim,chip"; sim,model = "max96717"; sim,bus = <&chip 0>; data-lanes = <2 1 3 4>; };
# dts:   imager0 { compatible = "sim,chip"; sim,bus = <&cam0 0>; OS05A10_ON(cam0) }; };
# dts: &i2c0 { ser: serializer@40 { compatible = "maxim,max96717", "maxim,max96717f"; SERIALIZER(ser, sensor, csi_in)
# dts:   i2c-gate { #address-cells = <1>; #size-cells = <0>; OS05A10_CLIENT(sensor, ser) }; }; };
# dts: &ser_in { data-lanes = <2 1 3 4>; };
# dts: &csi_in { remote-endpoint = <&ser_out>; link-frequencies = /bits/ 64 <750000000>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

# write ADDRESS REGISTER VALUE
write() {
	i2ctransfer -f -y 0 "w3@$1" $(($2 >> 8)) $(($2 & 255)) "$3"
}

echo "pwdnb 1" >$SIM/chip/force
usleep 300000
# Pipe 0 is a tunnel to port A, which has four lanes of 1500 Mb/s.
for setting in 0x0936=0x01 0x0939=0x50 0x094a=0xc0 0x0418=0x2f 0x08a3=0xe4 0x08a2=0x34 0x040b=0x02; do
	write 0x29 "${setting%=*}" "${setting#*=}"
done
# The vendor's drivers set this regulator, and mainline's does not.
write 0x40 0x0302 0x10

load
modprobe v4l2-cci
[ ! -e /modules/i2c-mux.ko ] || insmod /modules/i2c-mux.ko
insmod /modules/max96717.ko
sleep 1
equal "the serializer's driver" "$(basename "$(readlink /sys/bus/i2c/devices/0-0040/driver)")" max96717
media-ctl -V "'max96717 0-0040':0 [fmt:SGRBG10_1X10/2688x1946 field:none]"
capture 0
equal "the tunnel, and the sensor's clock" "$(sim cam0/state tunnel) $(sim cam0/state mfp4)" "1 24000000"
unbroken 0
release 0
faultless chip cam0 imager0
