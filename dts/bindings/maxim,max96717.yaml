# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/maxim,max96717.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Maxim MAX96717 and MAX9295A GMSL2 serializers

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  Takes CSI-2 from a sensor and sends it over one GMSL2 link. Behind a MAX96712
  it sits beside that sensor, on a bus under the deserializer's i2c-atr node.

properties:
  compatible:
    oneOf:
      - description: In pixel mode, behind a MAX96712
        enum:
          - maxim,max9295a
          - maxim,max96717
      - description: In tunnel mode, for the kernel's own driver
        const: maxim,max96717f
      - items:
          - const: maxim,max96717
          - const: maxim,max96717f

  i2c-gate:
    $ref: /schemas/i2c/i2c-gate.yaml
    unevaluatedProperties: false
    description: The sensor's bus, in tunnel mode only.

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

required:
  - compatible
  - reg
  - ports

additionalProperties: false
