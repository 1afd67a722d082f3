// SPDX-License-Identifier: GPL-2.0

//! The device-tree overlay that asks the driver for what a script did.

use std::fmt::Write;

use anyhow::{bail, ensure, Context, Result};

use super::{args::ImportArgs, cameras::Camera};
use crate::portable::script::MAX_SIDE;
use vendor_files::Facts;

use crate::{
    overlay::data_lanes,
    pixels::Size,
    script::{
        links::letter,
        serializer::Serializer,
        state::{FrameSync, State},
    },
};

const CLOCK: &str = "/* clocks = <&...>; the sensor's input clock, unless it always runs */\n";

/// Indents the lines of `text` by `depth` tabs.
fn indent(text: &str, depth: usize) -> String {
    let line = |line: &str| {
        format!(
            "{}{line}\n",
            "\t".repeat(if line.is_empty() { 0 } else { depth })
        )
    };
    Vec::from_iter(text.lines().map(line)).concat()
}

fn node(name: &str, body: &str) -> String {
    format!("\n{name} {{\n{}}};\n", indent(body.trim_start(), 1))
}

/// A node whose children have addresses.
fn bus(name: &str, body: &str) -> String {
    node(
        name,
        &format!("#address-cells = <1>;\n#size-cells = <0>;\n{body}"),
    )
}

fn endpoint(label: &str, remote: &str, properties: &str) -> String {
    node(
        &format!("{label}: endpoint"),
        &format!("remote-endpoint = <&{remote}>;\n{properties}"),
    )
}

fn port(number: u8, endpoint: &str) -> String {
    node(
        &format!("port@{number}"),
        &format!("reg = <{number}>;\n{endpoint}"),
    )
}

/// What all cameras have in common.
struct CameraDefaults<'a> {
    args: &'a ImportArgs,
    cameras: &'a [Camera],
    size: Size,
    lanes: u8,
    bus_code: u16,
    fps: f64,
}

/// Returns the properties of a serializer and of its camera for the clock and the reset line.
fn wires(serializer: &Serializer, label: &str, notes: &mut Vec<String>) -> Result<[String; 2]> {
    let (mut own, mut camera) = (String::new(), String::new());
    if let Some((pin, hz)) = serializer.clock() {
        writeln!(own, "#clock-cells = <0>;\nmaxim,clock-pin = <{pin}>;")?;
        writeln!(camera, "clocks = <&{label}>;")?;
        match hz {
            Some(hz) => writeln!(
                camera,
                "assigned-clocks = <&{label}>;\nassigned-clock-rates = <{hz}>;"
            )?,
            None => notes.push("a serializer's clock has a rate that the driver lacks".into()),
        }
    }
    if let Some((reset, others)) = serializer.pulses.split_last() {
        writeln!(own, "gpio-controller;\n#gpio-cells = <2>;")?;
        writeln!(
            camera,
            "reset-gpios = <&{label} {} 1>; /* active low */",
            reset.pin
        )?;
        if reset.us > 0 {
            writeln!(camera, "reset-assert-us = <{}>;", reset.us.min(1_000_000))?;
        }
        let note =
            |pin| format!("a serializer's pulse on pin {pin} is left out: see powerdown-gpios");
        notes.extend(others.iter().map(|pulse| note(pulse.pin)));
    }
    Ok([own, camera])
}

impl CameraDefaults<'_> {
    /// `power` has the camera's clock and lines.
    fn node(&self, camera: &Camera, power: &str, label: &str, remote: &str, lanes: u8) -> String {
        let Self {
            args,
            bus_code,
            fps,
            size: Size { width, height },
            ..
        } = self;
        let Camera { name, address, .. } = camera;
        let link = match args.link_frequency {
            Some(hz) => format!("<{hz}>;"),
            None => {
                // 24 bits a pixel hold any format, and most with their blanking.
                let hz = (width * height) as f64 * fps * 24.0 / f64::from(2 * lanes);
                format!(
                    "<{:.0}>; /* an estimate: ask the camera's maker */",
                    (hz / 1e6).ceil() * 1e6
                )
            }
        };
        let wires = format!(
            "data-lanes = <{}>;\nlink-frequencies = /bits/ 64 {link}",
            data_lanes(lanes)
        );
        let body = format!(
            "compatible = \"ctl-sen,scripted\";\nreg = <{address:#x}>;\n\
             firmware-name = \"{name}-setup.txt\", \"{name}-start.txt\", \"{name}-stop.txt\";\n\
             ctl-sen,bus-code = <{bus_code:#x}>;\nctl-sen,size = <{width} {height}>;\n\
             ctl-sen,fps-x100 = <{:.0}>;\n{power}{}",
            fps * 100.0,
            node("port", &endpoint(label, remote, &wires))
        );
        node(&format!("camera@{address:x}"), &body)
    }

    /// Returns a camera's bus. A serializer that the script neglects copies one that it does not.
    fn link(&self, state: &State, sensor: &Camera, notes: &mut Vec<String>) -> Result<String> {
        let link = sensor.link;
        let all = || {
            [&state.serializers[usize::from(link)]]
                .into_iter()
                .chain(&state.serializers)
        };
        let serializer = all().find(|it| it.strap.is_some());
        let address = serializer.and_then(|it| it.strap).unwrap_or(0x40);
        let lanes = all().find_map(Serializer::lanes).unwrap_or(self.lanes);
        let label = format!("serializer{link}");
        let wires = serializer.map(|it| wires(it, &label, notes));
        let [wires, power] = wires.transpose()?.unwrap_or_default();

        let mut body = format!(
            "compatible = \"maxim,max9295a\"; /* or maxim,max96717 */\nreg = <{address:#x}>;\n{wires}"
        );
        if let Some(pin) = all().find_map(Serializer::sync_pin) {
            writeln!(body, "maxim,fsync-pin = <{pin}>;")?;
        }
        let (input, camera) = (format!("serializer{link}_in"), format!("camera{link}_out"));
        let ports = port(
            0,
            &endpoint(
                &input,
                &camera,
                &format!("data-lanes = <{}>;", data_lanes(lanes)),
            ),
        ) + &port(
            1,
            &endpoint(
                &format!("serializer{link}_out"),
                &format!("link{link}_in"),
                "",
            ),
        );
        let devices = node(
            &format!("{label}: serializer@{address:x}"),
            &(body + &bus("ports", &ports)),
        ) + &self.node(sensor, &power, &camera, &input, lanes);
        Ok(bus(
            &format!("i2c@{link}"),
            &format!("reg = <{link}>;\n{devices}"),
        ))
    }

    /// Returns the deserializer, and the nodes that join the receivers to it.
    fn deserializer(
        &self,
        state: &State,
        address: u8,
        notes: &mut Vec<String>,
    ) -> Result<(String, String)> {
        let routes = state.routes();
        let port_of = |controller: u8| match (state.is_narrow(), controller) {
            (true, _) => Ok(4 + controller),
            (false, 1 | 2) => Ok(3 + controller),
            _ => bail!("controller {controller} has no lanes in 2x4 mode"),
        };

        let (mut ports, mut buses, mut receivers) = (String::new(), String::new(), String::new());
        let mut pool = Vec::new();
        let mut free = (0x44..0x78).filter(|&alias| {
            alias != address && self.cameras.iter().all(|camera| camera.address != alias)
        });
        for camera @ &Camera { link, .. } in self.cameras {
            let Some(route) = routes.iter().find(|route| route.link == letter(link)) else {
                continue;
            };
            let rate = match state.rate_code(link) {
                Some(1) => "<3>;",
                Some(2) => "<6>;",
                _ => "<6>; /* or 3: the script leaves it to the straps */",
            };
            let properties = format!(
                "maxim,link-rate-gbps = {rate}\nmaxim,default-output = <{}>;",
                port_of(route.controller)?
            );
            ports += &port(
                link,
                &endpoint(
                    &format!("link{link}_in"),
                    &format!("serializer{link}_out"),
                    &properties,
                ),
            );
            buses += &self.link(state, camera, notes)?;
            pool.extend(free.by_ref().take(2).map(|alias| format!("{alias:#x}")));
        }
        for (index, output) in state.outputs().iter().enumerate() {
            let (ours, theirs) = (format!("deserializer_out{index}"), format!("csi{index}_in"));
            let wires = format!(
                "bus-type = <{}>;\ndata-lanes = <{}>;\n",
                if output.cphy { 1 } else { 4 },
                data_lanes(output.lanes)
            );
            let rate = format!(
                "{wires}link-frequencies = /bits/ 64 <{}>;",
                output.rate * 500_000
            );
            ports += &port(
                port_of(output.controller)?,
                &endpoint(&ours, &theirs, &rate),
            );
            receivers += &node(
                &format!("&{theirs}"),
                &format!("remote-endpoint = <&{ours}>;\n{wires}"),
            );
        }

        let mut body = format!(
            "compatible = \"maxim,max96712\";\nreg = <{address:#x}>;\ni2c-alias-pool = <{}>; /* must be free on this bus */\n",
            pool.join(" ")
        );
        for (wanted, property) in [
            (state.get(0x0017) & 0x04 != 0, "maxim,vdd-1v2"),
            (state.is_narrow(), "maxim,four-outputs"),
        ] {
            if wanted {
                writeln!(body, "{property};")?;
            }
        }
        match state.sync() {
            FrameSync::Off => (),
            FrameSync::External => {
                body += "maxim,fsync = \"external\";\nmaxim,fsync-pin = <2>; /* check the pin */\n"
            }
            FrameSync::Internal { id, .. } => writeln!(
                body,
                "maxim,fsync = \"internal\";\nmaxim,fsync-tx-id = <{id}>;"
            )?,
        }
        body = body + &bus("ports", &ports) + &bus("i2c-atr", &buses);
        Ok((node(&format!("deserializer@{address:x}"), &body), receivers))
    }
}

pub fn write(
    args: &ImportArgs,
    state: &State,
    facts: Facts,
    cameras: &[Camera],
    notes: &mut Vec<String>,
) -> Result<String> {
    let routed = state
        .routes()
        .iter()
        .find_map(|route| match route.data_type {
            0x1e => Some(0x200f),
            0x24 => Some(0x100a),
            _ => None,
        });
    let synced = match state.sync() {
        FrameSync::Internal { hz, .. } => hz,
        _ => None,
    };
    let common = CameraDefaults {
        args,
        cameras,
        size: (args.size.or(facts.size.map(Into::into)))
            .context("the script does not tell the size: give --size")?,
        lanes: (args
            .lanes
            .or(facts.lanes)
            .filter(|lanes| (1..=4).contains(lanes)))
        .unwrap_or(4),
        bus_code: args
            .bus_code
            .or(routed)
            .context("the script does not tell the format: give --bus-code")?,
        fps: args
            .fps
            .or(synced)
            .or(facts.fps)
            .context("the script does not tell the frame rate: give --fps")?,
    };
    ensure!(
        (0.01..=10_000.0).contains(&common.fps),
        "the frame rate is from 0.01 to 10000"
    );
    ensure!(
        [common.size.width, common.size.height]
            .iter()
            .all(|side| (1..=MAX_SIDE as usize).contains(side)),
        "the sides are from 1 to {MAX_SIDE}"
    );

    let (device, receivers) = match state.address {
        Some(address) => common.deserializer(state, address, notes)?,
        None => (
            common.node(&cameras[0], CLOCK, "camera0_out", "csi0_in", common.lanes),
            node(
                "&csi0_in",
                &format!(
                    "remote-endpoint = <&camera0_out>;\ndata-lanes = <{}>;",
                    data_lanes(common.lanes)
                ),
            ),
        ),
    };
    Ok(format!(
        "/*\n * A starting point. Put in your labels for i2c0 and each csiN_in, check the lanes,\n \
         * and add the supplies, clocks and GPIOs that a script does not show.\n */\n\n/dts-v1/;\n/plugin/;\n{}{receivers}",
        bus("&i2c0", &device)
    ))
}
