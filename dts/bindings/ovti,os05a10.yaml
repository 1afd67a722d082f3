# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/ovti,os05a10.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: OmniVision OS05A10 image sensor

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  A 2688x1944 raw Bayer sensor with MIPI CSI-2 output and staggered HDR.

allOf:
  - $ref: ctl-sen-sensor.yaml#

properties:
  compatible:
    const: ovti,os05a10

  avdd-supply:
    description: 2.8 V, analogue

  dovdd-supply:
    description: 1.8 V, I/O

  dvdd-supply:
    description: 1.2 V, core

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    additionalProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          data-lanes:
            description: Two or four, in order.
            minItems: 2
            items:
              - const: 1
              - const: 2
              - const: 3
              - const: 4

          link-frequencies:
            description:
              Each mode uses the first that carries it. All run at 720 and
              752 MHz, and the slower linear modes at 544 MHz too. With an input
              clock of 25 or 27 MHz these stand for the nearest below.

        required:
          - data-lanes
          - link-frequencies

required:
  - compatible
  - reg
  - clocks
  - port

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        camera@36 {
            compatible = "ovti,os05a10";
            reg = <0x36>;
            clocks = <&camera_clock>;
            assigned-clocks = <&camera_clock>;
            assigned-clock-rates = <24000000>;
            avdd-supply = <&camera_2v8>;
            dovdd-supply = <&camera_1v8>;
            dvdd-supply = <&camera_1v2>;
            reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;
            interrupts-extended = <&gpio 5 IRQ_TYPE_EDGE_RISING>;

            port {
                endpoint {
                    remote-endpoint = <&receiver_in>;
                    data-lanes = <1 2 3 4>;
                    link-frequencies = /bits/ 64 <720000000 544000000>;
                };
            };
        };
    };
