# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/maxim,max96712.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Maxim MAX96712, MAX96722 and MAX96724 quad GMSL2 deserializers

maintainers:
  - The ctl_sen developers <maintainers@users.noreply.ctlsen.example>

description:
  Gathers the video of up to four GMSL2 links onto two or four CSI-2 outputs,
  and carries I2C, power and a frame sync pulse to the cameras. Without any
  input it is a source of test patterns.

allOf:
  - $ref: /schemas/i2c/i2c-atr.yaml#

properties:
  compatible:
    oneOf:
      - enum:
          - maxim,max96712
          - maxim,max96722
          - maxim,max96724
          - maxim,max96724f
          - maxim,max96724r
      - items:
          - const: maxim,max96724
          - const: maxim,max96724f

  reg:
    maxItems: 1

  enable-gpios:
    description: The PWDNB pin. Active means running.
    maxItems: 1

  interrupts:
    description: The LOCK pin, on both edges. With a level trigger it is not used.
    maxItems: 1

  vdd18-supply:
    description: 1.8 V

  vdd-supply:
    description: The core's 1.0 or 1.2 V

  maxim,vdd-1v2:
    type: boolean
    description: The core is fed 1.2 V, and so needs the internal regulator.

  maxim,four-outputs:
    type: boolean
    description:
      The outputs are four of two lanes, not two of four. An endpoint on port 6
      or 7 implies this, unless port 4 or port 6 has more than two lanes.

  maxim,tunnel-mode:
    type: boolean
    description:
      The links carry whole CSI-2 packets, whose virtual channels stay as they
      are. This needs a MAX96724, and a MAX96717 on each link.

  maxim,no-link-reset:
    type: boolean
    description: A link that starts beside a running one is not reset first.

  maxim,stream-0:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      What the receiver gets when it starts stream 0 of an output. That is the
      first of the output's cameras, which has the others beside it as further
      streams; the first camera as the only stream; or all the cameras, each on
      a virtual channel of its own, for a receiver that sorts those itself.
      Without it, the driver chooses by what it knows of the receiver.
    enum: [first, only, all]

  maxim,fsync:
    $ref: /schemas/types.yaml#/definitions/string
    description: Where the cameras' frame sync pulse comes from.
    enum: [internal, external]

  maxim,fsync-pin:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The pin that receives an external pulse.
    maximum: 8

  maxim,fsync-tx-id:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The GPIO ID under which the links carry the pulse.
    maximum: 31
    default: 31

  i2c-alias-pool:
    description:
      A free address of the parent bus for each device on a bus under i2c-atr,
      in the order of their nodes. One that is not free is passed over.
    minItems: 1
    maxItems: 12

  i2c-atr:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

    patternProperties:
      '^i2c@[0-3]$':
        $ref: /schemas/i2c/i2c-controller.yaml#
        unevaluatedProperties: false
        description: A link's bus, with its serializer and up to two other devices.

        properties:
          reg:
            maximum: 3

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    patternProperties:
      '^port@[0-3]$':
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: The links A to D

        properties:
          endpoint:
            $ref: /schemas/graph.yaml#/$defs/endpoint-base
            unevaluatedProperties: false

            properties:
              maxim,link-rate-gbps:
                $ref: /schemas/types.yaml#/definitions/uint32
                description:
                  The forward rate that the serializer is strapped to. Without
                  it the rate is detected.
                enum: [3, 6]

              maxim,default-output:
                $ref: /schemas/types.yaml#/definitions/uint32
                description:
                  The port that the link's video goes to until it is routed
                  otherwise. Without it, the first that has an endpoint.
                minimum: 4
                maximum: 7

      '^port@[4-7]$':
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: The CSI-2 outputs

        properties:
          endpoint:
            $ref: /schemas/media/video-interfaces.yaml#
            unevaluatedProperties: false

            properties:
              bus-type:
                enum:
                  - 1 # C-PHY
                  - 4 # D-PHY

              link-frequencies:
                description:
                  The first multiple of 50 MHz up to 1250 MHz is used. Without a
                  list it is 500 MHz, or 750 MHz if a serializer has a bus below it.

            required:
              - data-lanes

patternProperties:
  '^port[0-3]-poc-supply$':
    description: The power over that link's coax.

dependencies:
  i2c-atr: [i2c-alias-pool]
  maxim,fsync-pin: ['maxim,fsync']

required:
  - compatible
  - reg
  - ports

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        deserializer@29 {
            compatible = "maxim,max96712";
            reg = <0x29>;
            enable-gpios = <&gpio 3 GPIO_ACTIVE_HIGH>;
            port0-poc-supply = <&coax_12v>;
            i2c-alias-pool = <0x44 0x45>;

            ports {
                #address-cells = <1>;
                #size-cells = <0>;

                port@0 {
                    reg = <0>;

                    link_a: endpoint {
                        remote-endpoint = <&serializer_out>;
                    };
                };

                port@4 {
                    reg = <4>;

                    endpoint {
                        remote-endpoint = <&receiver_in>;
                        bus-type = <4>;
                        data-lanes = <1 2 3 4>;
                        link-frequencies = /bits/ 64 <750000000>;
                    };
                };
            };

            i2c-atr {
                #address-cells = <1>;
                #size-cells = <0>;

                i2c@0 {
                    reg = <0>;
                    #address-cells = <1>;
                    #size-cells = <0>;

                    serializer: serializer@40 {
                        compatible = "maxim,max9295a";
                        reg = <0x40>;
                        gpio-controller;
                        #gpio-cells = <2>;
                        #clock-cells = <0>;

                        ports {
                            #address-cells = <1>;
                            #size-cells = <0>;

                            port@0 {
                                reg = <0>;

                                serializer_in: endpoint {
                                    remote-endpoint = <&camera_out>;
                                    data-lanes = <1 2 3 4>;
                                };
                            };

                            port@1 {
                                reg = <1>;

                                serializer_out: endpoint {
                                    remote-endpoint = <&link_a>;
                                };
                            };
                        };
                    };

                    camera@36 {
                        compatible = "ovti,os05a10";
                        reg = <0x36>;
                        clocks = <&serializer>;
                        reset-gpios = <&serializer 0 GPIO_ACTIVE_LOW>;

                        port {
                            camera_out: endpoint {
                                remote-endpoint = <&serializer_in>;
                                data-lanes = <1 2 3 4>;
                                link-frequencies = /bits/ 64 <544000000>;
                            };
                        };
                    };
                };
            };
        };
    };
