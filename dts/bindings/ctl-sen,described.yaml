# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/ctl-sen,described.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: A raw sensor that is driven by a description

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  A CSI-2 sensor whose modes, exposure and gain are in a firmware file, which
  senctl builds from a description.

allOf:
  - $ref: ctl-sen-sensor.yaml#

properties:
  compatible:
    const: ctl-sen,described

  firmware-name:
    maxItems: 1

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    additionalProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        required:
          - data-lanes
          - link-frequencies

patternProperties:
  "-supply$":
    description: One of the supplies that the description names.

required:
  - compatible
  - reg
  - clocks
  - firmware-name
  - port

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        camera@1a {
            compatible = "ctl-sen,described";
            reg = <0x1a>;
            firmware-name = "imx335.sen";
            clocks = <&camera_clock>;
            avdd-supply = <&camera_2v9>;

            port {
                endpoint {
                    remote-endpoint = <&receiver_in>;
                    data-lanes = <1 2 3 4>;
                    link-frequencies = /bits/ 64 <594000000>;
                };
            };
        };
    };
