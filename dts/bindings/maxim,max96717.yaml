# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/maxim,max96717.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Maxim MAX96717 and MAX9295A GMSL2 serializers

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  Takes CSI-2 from a sensor and sends it over one GMSL2 link. It is on a bus
  under the deserializer's i2c-atr node. The sensor is either beside it, or
  below it in an i2c-atr or an i2c-gate of its own.

properties:
  compatible:
    oneOf:
      - enum:
          - maxim,max9295a
          - maxim,max96717
          - maxim,max96717f
      - items:
          - const: maxim,max96717
          - const: maxim,max96717f

  i2c-gate:
    $ref: /schemas/i2c/i2c-gate.yaml
    unevaluatedProperties: false
    description: A bus whose devices keep their addresses.

  i2c-alias-pool:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: A free address of the host's bus for each device under i2c-atr.
    minItems: 1
    maxItems: 2

  i2c-atr:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

      i2c@0:
        $ref: /schemas/i2c/i2c-controller.yaml#
        unevaluatedProperties: false
        description: A bus of up to two devices.

        properties:
          reg:
            const: 0

  reg:
    description: The address that it has at power-up.
    maxItems: 1

  gpio-controller:
    description: The lines are MFP0 to MFP10.

  '#gpio-cells':
    const: 2

  '#clock-cells':
    description:
      The sensor's clock, of 6.25, 12.5, 13.5, 19.2, 24 (the default), 25, 27,
      37.125 or 74.25 MHz.
    const: 0

  maxim,clock-pin:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The pin that carries that clock.
    enum: [2, 4]
    default: 4

  maxim,fsync-pin:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The pin that carries the frame sync pulse to the sensor.
    maximum: 10

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: The D-PHY input

        properties:
          endpoint:
            $ref: /schemas/media/video-interfaces.yaml#
            unevaluatedProperties: false

            required:
              - data-lanes

      port@1:
        $ref: /schemas/graph.yaml#/properties/port
        description: The GMSL2 link

    required:
      - port@1

patternProperties:
  '-pins$':
    type: object
    additionalProperties: true
    description:
      Pins named mfp0 to mfp10. The function rclkout says which carries the
      clock. A pin with maxim,rx-id repeats the link's GPIO of that ID.

dependencies:
  i2c-atr: [i2c-alias-pool]

required:
  - compatible
  - reg
  - ports

additionalProperties: false
