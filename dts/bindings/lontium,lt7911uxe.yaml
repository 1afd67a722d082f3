# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/lontium,lt7911uxe.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Lontium LT7911UXE DisplayPort to CSI-2 bridge

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  Receives DisplayPort, also over USB Type-C, and sends it as MIPI CSI-2. It
  runs firmware from its own flash, which decides the output's format and rate.

properties:
  compatible:
    const: lontium,lt7911uxe

  reg:
    maxItems: 1

  interrupts:
    description:
      The INT pin, on either edge or both. It goes low for 50 ms when the input changes.
      With a level trigger it is not used.
    maxItems: 1

  reset-gpios:
    maxItems: 1

  reset-assert-us:
    default: 120000
    maximum: 1000000
    description: The time in reset.

  reset-deassert-us:
    default: 300000
    maximum: 1000000
    description: The time that the firmware takes to start.

  vdd-supply:
    description: The switch for all of the chip's supplies.

  port:
    $ref: '#/$defs/output'

  ports:
    $ref: /schemas/graph.yaml#/properties/ports
    description:
      For firmware that splits a wide signal. Port 0 has the left half of each
      line, and port 1 the right. They have the same number of lanes.

    patternProperties:
      '^port@[01]$':
        $ref: '#/$defs/output'

    required:
      - port@0

$defs:
  output:
    $ref: /schemas/graph.yaml#/$defs/port-base
    additionalProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          data-lanes:
            description: The lanes that the firmware was built for.
            minItems: 1
            maxItems: 4

          link-frequencies:
            description: The highest is the most that the board can carry.

        required:
          - data-lanes

required:
  - compatible
  - reg

oneOf:
  - required:
      - port
  - required:
      - ports

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        bridge@43 {
            compatible = "lontium,lt7911uxe";
            reg = <0x43>;
            interrupts-extended = <&gpio 5 IRQ_TYPE_EDGE_FALLING>;
            reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;

            port {
                endpoint {
                    remote-endpoint = <&receiver_in>;
                    data-lanes = <1 2 3 4>;
                };
            };
        };
    };
