// SPDX-License-Identifier: GPL-2.0

//! The device-tree overlay that asks the driver for what a script did.

use std::fmt::Write;

use anyhow::{bail, ensure, Context, Result};

use super::Args;
use crate::portable::script::MAX_SIDE;
use crate::{
    cfg::data_lanes,
    script::{
        state::{letter, FrameSync, State},
        words::GPIO,
    },
};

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
struct Camera<'a> {
    args: &'a Args,
    address: u8,
    bus_code: u16,
    fps: f64,
}

impl Camera<'_> {
    fn node(&self, label: &str, remote: &str, lanes: u8) -> String {
        let Self {
            args,
            address,
            bus_code,
            fps,
        } = self;
        let (name, width, height) = (&args.name, args.size.width, args.size.height);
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
             ctl-sen,fps-x100 = <{:.0}>;\n{}",
            fps * 100.0,
            node("port", &endpoint(label, remote, &wires))
        );
        node(&format!("camera@{address:x}"), &body)
    }

    /// Returns the bus of `link`. A serializer that the script neglects copies one that it does not.
    fn link(&self, state: &State, link: u8) -> Result<String> {
        let setting = |register| {
            let own = state.serializers[usize::from(link)].get(register);
            own.or_else(|| {
                state
                    .serializers
                    .iter()
                    .find_map(|other| other.get(register))
            })
        };
        let lanes = setting(0x0331).map_or(4, |value| ((value >> 4) & 3) + 1);
        let mut body =
            "compatible = \"maxim,max9295a\"; /* or maxim,max96717 */\nreg = <0x40>;\n".to_string();
        if let Some(pin) =
            (0..11).find(|pin| setting(GPIO + 3 * pin).is_some_and(|value| value & 0x04 != 0))
        {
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
        let devices = node("serializer@40", &(body + &bus("ports", &ports)))
            + &self.node(&camera, &input, lanes);
        Ok(bus(
            &format!("i2c@{link}"),
            &format!("reg = <{link}>;\n{devices}"),
        ))
    }

    /// Returns the deserializer, and the nodes that join the receivers to it.
    fn deserializer(&self, state: &State, address: u8) -> Result<(String, String)> {
        let routes = state.routes();
        ensure!(
            !routes.is_empty(),
            "the script routes no video: see 'senctl script explain'"
        );
        let port_of = |controller: u8| match (state.is_narrow(), controller) {
            (true, _) => Ok(4 + controller),
            (false, 1 | 2) => Ok(3 + controller),
            _ => bail!("controller {controller} has no lanes in 2x4 mode"),
        };

        let (mut ports, mut buses, mut receivers) = (String::new(), String::new(), String::new());
        let mut pool = Vec::new();
        let mut free = (0x44..0x78).filter(|alias| ![address, self.address].contains(alias));
        for link in 0..4 {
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
            buses += &self.link(state, link)?;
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

pub fn write(args: &Args, state: &State, address: u8) -> Result<String> {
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
    let camera = Camera {
        args,
        address,
        bus_code: args
            .bus_code
            .or(routed)
            .context("the script does not tell the format: give --bus-code")?,
        fps: args
            .fps
            .or(synced)
            .context("the script does not tell the frame rate: give --fps")?,
    };
    ensure!(
        (0.01..=10_000.0).contains(&camera.fps),
        "the frame rate is from 0.01 to 10000"
    );
    ensure!(
        [args.size.width, args.size.height]
            .iter()
            .all(|side| (1..=MAX_SIDE as usize).contains(side)),
        "the sides are from 1 to {MAX_SIDE}"
    );

    let (device, receivers) = match state.address {
        Some(address) => camera.deserializer(state, address)?,
        None => (
            camera.node("camera0_out", "csi0_in", 4),
            node(
                "&csi0_in",
                "remote-endpoint = <&camera0_out>;\ndata-lanes = <1 2 3 4>;",
            ),
        ),
    };
    Ok(format!(
        "/*\n * A starting point. Put in your labels for i2c0 and each csiN_in, check the lanes,\n \
         * and add the supplies and GPIOs, of which a script knows nothing.\n */\n\n/dts-v1/;\n/plugin/;\n{}{receivers}",
        bus("&i2c0", &device)
    ))
}
