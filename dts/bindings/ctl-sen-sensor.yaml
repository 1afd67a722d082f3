# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/ctl-sen-sensor.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Properties that all sensors of ctl_sen share

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  An alias ctl-senN, with N from 0 to 7, gives the device that id in
  /proc/ctl_sen.

select: false

allOf:
  - $ref: /schemas/media/video-interface-devices.yaml#

properties:
  reg:
    maxItems: 1

  clocks:
    description:
      The input clock. The driver sets it to the chip's rate, unless another
      device uses it.
    maxItems: 1

  interrupts:
    description:
      The frame start (VD), if a pin with it reaches the host. Its trigger is
      the edge at which a frame begins, and never a level. Sensors may share it.
    maxItems: 1

  reset-gpios:
    description: Active while the chip is held in reset. Chips may share it.
    maxItems: 1

  powerdown-gpios:
    description: Active while the chip is powered down. Chips may share it.
    maxItems: 1

  reset-assert-us:
    description:
      How long reset is held after supplies and clock are on. The default
      depends on the chip.
    maximum: 1000000

  reset-deassert-us:
    description:
      How long after that the first I2C transfer may start. The default depends
      on the chip.
    maximum: 1000000

  label:
    description: The camera's name in /dev/camera.

  ctl-sen,present-as:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      A raw sensor takes this name, with its gain code, delays and exposure
      margin, so that an unmodified libcamera can expose it.
    const: ov64a40

  ctl-sen,sync-mode:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      The first value of the control sync_mode. The sensor's description must
      have that role.
    enum: [free-running, leader, follower, trigger]

  i2c-no-burst:
    type: boolean
    description:
      The way to the chip cannot carry messages that span several registers.

additionalProperties: true
