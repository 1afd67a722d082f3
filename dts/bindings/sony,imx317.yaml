# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/sony,imx317.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Sony IMX317 image sensor

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  A 3864x2202 raw Bayer sensor with MIPI CSI-2 output.

allOf:
  - $ref: ctl-sen-sensor.yaml#

properties:
  compatible:
    const: sony,imx317

  vana-supply:
    description: 2.8 V, analogue

  vdig-supply:
    description: 1.8 V, I/O

  vddl-supply:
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
              360 MHz, 720 MHz or both. Each mode uses the first that carries it.
              Two lanes need 360 MHz, and 4K at 60 frames a second 720 MHz.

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

        camera@1a {
            compatible = "sony,imx317";
            reg = <0x1a>;
            clocks = <&camera_clock>;
            assigned-clocks = <&camera_clock>;
            assigned-clock-rates = <24000000>;
            vana-supply = <&camera_2v8>;
            vdig-supply = <&camera_1v8>;
            vddl-supply = <&camera_1v2>;
            reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;
            interrupts-extended = <&gpio 5 IRQ_TYPE_EDGE_RISING>;

            port {
                endpoint {
                    remote-endpoint = <&receiver_in>;
                    data-lanes = <1 2 3 4>;
                    link-frequencies = /bits/ 64 <360000000 720000000>;
                };
            };
        };
    };
