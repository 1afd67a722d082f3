# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/ctl-sen,scripted.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: A camera that is driven by register scripts

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  A CSI-2 camera with one format and one frame rate, about which nothing is
  known but the I2C writes that set it up, start it and stop it.

allOf:
  - $ref: ctl-sen-sensor.yaml#

properties:
  compatible:
    const: ctl-sen,scripted

  avdd-supply: true
  dovdd-supply: true
  dvdd-supply: true

  firmware-name:
    items:
      - description: The script that sets the camera up
      - description: The script that starts its output
      - description: The script that stops it

  ctl-sen,bus-code:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The MEDIA_BUS_FMT_* code of what it then sends.

  ctl-sen,size:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: The width and the height.
    minItems: 2
    maxItems: 2
    items:
      minimum: 1
      maximum: 16384

  ctl-sen,fps-x100:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Its frames in 100 seconds.
    minimum: 1

  ctl-sen,embedded-rows:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The rows of embedded data (type 0x12) in each frame, which are offered as
      stream 1. Each has a byte for each column of the picture, and there are
      no more of them than the picture has rows.
    maximum: 16384
    default: 0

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

required:
  - compatible
  - reg
  - firmware-name
  - ctl-sen,bus-code
  - ctl-sen,size
  - ctl-sen,fps-x100
  - port

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        camera@1a {
            compatible = "ctl-sen,scripted";
            reg = <0x1a>;
            firmware-name = "camera-setup.txt", "camera-start.txt", "camera-stop.txt";
            ctl-sen,bus-code = <0x200f>;
            ctl-sen,size = <1920 1536>;
            ctl-sen,fps-x100 = <2500>;

            port {
                endpoint {
                    remote-endpoint = <&receiver_in>;
                    data-lanes = <1 2 3 4>;
                    link-frequencies = /bits/ 64 <300000000>;
                };
            };
        };
    };
