// SPDX-License-Identifier: GPL-2.0

//! The camera connectors of known boards, in the labels of each kernel's device tree.

use anyhow::{ensure, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KnownBoard {
    /// A Raspberry Pi 4 with Raspberry Pi OS
    #[value(name = "pi-os-4")]
    PiOs4,
    /// A Raspberry Pi 5 with Raspberry Pi OS
    #[value(name = "pi-os-5")]
    PiOs5,
    /// A ROCK 5B with Rockchip's own kernel
    #[value(name = "rockchip-rock-5b")]
    RockchipRock5b,
    /// With a mainline kernel, as are those below
    #[value(name = "raspberry-pi-4")]
    Pi4,
    #[value(name = "raspberry-pi-5")]
    Pi5,
    #[value(name = "rock-5b-plus")]
    Rock5bPlus,
    Beagleplay,
}

/// Where a sensor's clock comes from.
enum ClockSource {
    /// The module's own oscillator, for which the base tree has no node.
    Oscillator,
    /// The same, with a node under this label.
    Declared(String),
    /// An output of Rockchip's clock unit, with further properties of its user.
    Cru(u32, String),
}

pub struct Connector {
    pub title: String,
    /// What the overlay's own labels start with.
    pub prefix: String,
    pub lanes: u8,
    /// The highest link frequency that the receiver is rated for.
    pub most_hz: u32,
    pub bus: String,
    /// The regulator that stands for its enable pin.
    pub regulator: Option<String>,
    /// Its reset pin, as a controller and a line.
    pub reset: Option<&'static str>,
    clock: ClockSource,
    /// What the connector itself needs.
    pub nodes: String,
    /// The receiver's nodes. PEER stands for its endpoint's properties, and CELLS for those of a
    /// node with numbered children.
    pub receiver: String,
}

fn okay(labels: &[&str]) -> String {
    String::from_iter(
        labels
            .iter()
            .flat_map(|it| ["&", it, " { status = \"okay\"; };"]),
    )
}

/// Returns the node of the regulator `camN_reg`, which `pin` switches on.
fn regulator(n: u8, pin: &str) -> String {
    format!(
        "&{{/}} {{ cam{n}_reg: regulator-cam{n} {{ compatible = \"regulator-fixed\"; regulator-name = \"cam{n}-reg\"; \
         gpio = <&{pin} 0>; enable-active-high; }}; }};"
    )
}

fn broadcom_receiver(label: &str, n: u8, properties: &str) -> String {
    format!(
        "&{label} {{ status = \"okay\"; {properties} port {{ cam{n}_in: endpoint {{ PEER \
         }}; }}; }};"
    )
}

/// Returns a block of Rockchip's own kernel, with its input and its output.
fn rockchip_block(label: &str, input: &str, output: &str, to: &str) -> String {
    format!(
        "&{label} {{ status = \"okay\"; ports {{ CELLS port@0 {{ reg = <0>; CELLS {input} }}; \
         port@1 {{ reg = <1>; CELLS {output}: endpoint@0 {{ reg = <0>; remote-endpoint = <&{to}>; }}; }}; }}; }};"
    )
}

impl Connector {
    pub fn of(board: KnownBoard, number: Option<u8>) -> Result<Self> {
        let (name, numbers) = match board {
            KnownBoard::PiOs4 => ("a Raspberry Pi 4, for Raspberry Pi OS", 1..=1),
            KnownBoard::PiOs5 => ("a Raspberry Pi 5, for Raspberry Pi OS", 0..=1),
            KnownBoard::RockchipRock5b => ("a ROCK 5B, for Rockchip's kernel", 0..=0),
            KnownBoard::Pi4 => ("a Raspberry Pi 4 B, for a mainline kernel", 1..=1),
            KnownBoard::Pi5 => ("a Raspberry Pi 5, for a mainline kernel", 0..=1),
            KnownBoard::Rock5bPlus => ("a ROCK 5B+, for a mainline kernel", 0..=1),
            KnownBoard::Beagleplay => ("a BeaglePlay, for a mainline kernel", 0..=0),
        };
        let is_only = numbers.start() == numbers.end();
        let n = number.unwrap_or(*numbers.start());
        ensure!(
            numbers.contains(&n),
            "the board has {}",
            if is_only {
                "one connector: leave --connector out"
            } else {
                "the connectors 0 and 1"
            }
        );
        let usual = Self {
            title: if is_only {
                name.into()
            } else {
                format!("connector {n} of {name}")
            },
            prefix: format!("cam{n}"),
            lanes: 4,
            most_hz: 750_000_000,
            bus: String::new(),
            regulator: Some(format!("cam{n}_reg")),
            reset: None,
            clock: ClockSource::Oscillator,
            nodes: String::new(),
            receiver: String::new(),
        };
        Ok(match board {
            KnownBoard::PiOs4 => usual.pi_os(n).on_pi_4(),
            KnownBoard::PiOs5 => usual.pi_os(n),
            KnownBoard::RockchipRock5b => usual.rockchip_rock_5b(),
            KnownBoard::Pi4 => Self {
                bus: "i2c0_1".into(),
                receiver: broadcom_receiver("csi1", n, ""),
                ..usual.on_pi_4()
            },
            KnownBoard::Pi5 => usual.pi_5(n),
            KnownBoard::Rock5bPlus => usual.rock_5b_plus(n),
            KnownBoard::Beagleplay => usual.beagleplay(),
        })
    }

    fn on_pi_4(self) -> Self {
        Self {
            lanes: 2,
            most_hz: 500_000_000,
            ..self
        }
    }

    fn pi_os(self, n: u8) -> Self {
        Self {
            bus: if n == 0 {
                "i2c_csi_dsi0"
            } else {
                "i2c_csi_dsi"
            }
            .into(),
            clock: ClockSource::Declared(format!("cam{n}_clk")),
            nodes: format!(
                "/ {{ compatible = \"brcm,bcm2835\"; }}; {}",
                okay(&["i2c0if", "i2c0mux"])
            ),
            receiver: broadcom_receiver(&format!("csi{n}"), n, "brcm,media-controller;"),
            ..self
        }
    }

    fn pi_5(self, n: u8) -> Self {
        let (bus, pin) = if n == 0 {
            ("rp1_i2c6", "rp1_gpio 34")
        } else {
            ("rp1_i2c4", "rp1_gpio 46")
        };
        Self {
            bus: bus.into(),
            nodes: format!(
                "{} &{bus} {{ clock-frequency = <100000>; }};",
                regulator(n, pin)
            ),
            receiver: broadcom_receiver(&format!("rp1_csi{n}"), n, ""),
            ..self
        }
    }

    fn rockchip_rock_5b(self) -> Self {
        let phy = rockchip_block(
            "csi2_dphy0",
            "cam0_in: endpoint@1 { reg = <1>; PEER };",
            "cam0_phy_out",
            "cam0_host_in",
        );
        let host = rockchip_block(
            "mipi2_csi2",
            "cam0_host_in: endpoint@1 { reg = <1>; remote-endpoint = <&cam0_phy_out>; };",
            "cam0_host_out",
            "cam0_cif_in",
        );
        let capture = "&rkcif_mipi_lvds2 { status = \"okay\"; port { cam0_cif_in: endpoint { \
             remote-endpoint = <&cam0_host_out>; }; }; };";
        Self {
            most_hz: 1_250_000_000,
            bus: "i2c3".into(),
            reset: Some("gpio4 0"),
            clock: ClockSource::Cru(
                258,
                "pinctrl-0 = <&mipim0_camera3_clk>; power-domains = <&power 27>;".into(),
            ),
            nodes: regulator(0, "gpio1 8"),
            receiver: phy + &host + capture + &okay(&["csi2_dphy0_hw", "rkcif", "rkcif_mmu"]),
            ..self
        }
    }

    fn rock_5b_plus(self, n: u8) -> Self {
        let host = format!("csi{}", 2 + 2 * n);
        Self {
            most_hz: 1_250_000_000,
            bus: format!("i2c{}", 3 + n),
            regulator: None,
            reset: Some(if n == 0 { "gpio4 0" } else { "gpio2 8" }),
            clock: ClockSource::Cru(
                246 + u32::from(n),
                format!("pinctrl-0 = <&mipim0_camera{}_clk>;", 3 + n),
            ),
            receiver: format!("&{host}_in {{ cam{n}_in: endpoint {{ PEER }}; }};")
                + &okay(&[&format!("csi_dphy{n}"), &host, "vicap", "vicap_mmu"]),
            ..self
        }
    }

    fn beagleplay(self) -> Self {
        let host = "&cdns_csi2rx0 { ports { CELLS port@0 { reg = <0>; status = \"okay\"; cam0_in: \
             endpoint { PEER clock-lanes = <0>; }; }; }; };";
        Self {
            lanes: 2,
            bus: "wkup_i2c0".into(),
            nodes: regulator(0, "main_gpio0 11"),
            receiver: host.to_string() + &okay(&["dphy0", "ti_csi2rx0"]),
            ..self
        }
    }

    /// Returns the nodes, and the sensor's properties, for a clock of `hz`.
    pub fn clock(&self, hz: u32) -> [String; 2] {
        let prefix = &self.prefix;
        match &self.clock {
            ClockSource::Oscillator => [
                format!(
                    "&{{/}} {{ {prefix}_clk: clock-{prefix} {{ compatible = \
                     \"fixed-clock\"; clock-frequency = <{hz}>; #clock-cells = <0>; }}; \
                     }};"
                ),
                format!("clocks = <&{prefix}_clk>;"),
            ],
            ClockSource::Declared(label) => [
                format!("&{label} {{ status = \"okay\"; clock-frequency = <{hz}>; }};"),
                format!("clocks = <&{label}>;"),
            ],
            ClockSource::Cru(id, more) => [
                String::new(),
                format!(
                    "clocks = <&cru {id}>; assigned-clocks = <&cru {id}>; \
                     assigned-clock-rates = <{hz}>; pinctrl-names = \"default\"; {more}"
                ),
            ],
        }
    }
}
