// SPDX-License-Identifier: GPL-2.0

//! `senctl overlay`: a whole overlay for a camera on a known board.

mod connectors;
mod nodes;

use std::path::Path;

use anyhow::{bail, ensure, Context, Result};

use crate::{
    bindings::ChipBinding,
    overlay::Overlay,
    report::{Output, Remark},
    sensor,
};
use connectors::{Connector, KnownBoard};
use nodes::{Part, SensorNode};

const DESERIALIZER: &str = "max96712";

#[derive(clap::Args)]
pub struct OverlayArgs {
    /// A chip that the module drives, such as os05a10, or a description's .toml file
    chip: String,
    #[arg(long)]
    board: KnownBoard,
    /// The number that is printed beside the camera connector; by default the lowest
    #[arg(long)]
    connector: Option<u8>,
    /// The data lanes that reach the connector, if they are fewer than it has
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=4))]
    lanes: Option<u8>,
    /// The chip's I2C address, if it is not the usual one
    #[arg(long, value_parser = address)]
    address: Option<u32>,
    /// Put this many such sensors behind a MAX96712, each with a MAX9295A
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..=4))]
    gmsl: Option<u8>,
    /// Present a raw sensor under a name that an unmodified libcamera knows
    #[arg(long)]
    libcamera: bool,
}

fn address(text: &str) -> Result<u32> {
    let address = vendor_files::number(text)
        .ok()
        .filter(|it| (0x08..=0x77).contains(it));
    address.context("expected a 7-bit address from 0x08 to 0x77")
}

/// Returns the module's chip `name`, on `lanes` lanes whose receiver takes up to `most_hz`.
fn built_in(name: &str, lanes: u8, most_hz: u32) -> Result<Part> {
    let Some(binding) = ChipBinding::all().find(|it| it.name.eq_ignore_ascii_case(name)) else {
        let known = Vec::from_iter(ChipBinding::all().map(|it| it.name)).join(", ");
        bail!("there is no chip {name:?}: name one of {known}, or a description's .toml file");
    };
    let camera = binding
        .clock_hz()
        .filter(|_| binding.is_sensor())
        .map(|clock_hz| SensorNode {
            clock_hz,
            firmware: None,
            is_borrowed: false,
        });
    ensure!(
        matches!(lanes, 2 | 4) || camera.is_none(),
        "{name} needs 2 or 4 lanes"
    );
    Ok(Part {
        compatible: binding.compatible.into(),
        address: binding.address().context("its binding has no example")?,
        supply: binding.supply().map(Into::into),
        is_deserializer: binding.has("i2c-atr"),
        lanes,
        links: if camera.is_some() {
            binding.links()
        } else {
            vec![most_hz]
        },
        camera,
    })
}

fn described(file: &Path, lanes: u8) -> Result<Part> {
    let (node, address, supply) = sensor::widest_node(&file.into(), lanes)?;
    Ok(Part {
        compatible: node.compatible,
        address: address.into(),
        supply,
        is_deserializer: false,
        lanes: node.lanes,
        links: node.links,
        camera: Some(SensorNode {
            clock_hz: node.clock_hz,
            firmware: node.firmware,
            is_borrowed: false,
        }),
    })
}

/// Keeps the link frequencies up to `most_hz`, or else the lowest, which it then returns.
fn limit(links: &mut Vec<u32>, most_hz: u32) -> Option<u32> {
    let lowest = links.iter().copied().min()?;
    links.retain(|&it| it <= most_hz.max(lowest));
    Some(lowest).filter(|&it| it > most_hz)
}

pub fn run(args: &OverlayArgs) -> Result<Output> {
    let connector = Connector::of(args.board, args.connector)?;
    let lanes = args.lanes.unwrap_or(connector.lanes);
    ensure!(
        lanes <= connector.lanes,
        "the connector has only {} lanes",
        connector.lanes
    );
    // A serializer has four lanes.
    let own_lanes = args.gmsl.map_or(lanes, |_| 4);
    let mut part = match Path::new(&args.chip) {
        file if file.extension().is_some() => described(file, own_lanes)?,
        _ => built_in(&args.chip, own_lanes, connector.most_hz)?,
    };
    part.address = args.address.unwrap_or(part.address);
    match &mut part.camera {
        Some(camera) => camera.is_borrowed = args.libcamera,
        None => ensure!(
            !args.libcamera && args.gmsl.is_none(),
            "--gmsl and --libcamera are for a sensor"
        ),
    }

    let mut warnings = Vec::new();
    let dts = if let Some(count) = args.gmsl {
        // The lowest rate is the likeliest to fit a GMSL2 link.
        limit(&mut part.links, 0);
        nodes::overlay(
            &connector,
            &built_in(DESERIALIZER, lanes, connector.most_hz)?,
            &vec![&part; count.into()],
        )
    } else {
        let too_fast = limit(&mut part.links, connector.most_hz).map(|lowest| {
            let [lowest, most] = [lowest, connector.most_hz].map(|it| f64::from(it) / 1e6);
            let cause = format!(
                "its lowest link frequency is {lowest} MHz, and the receiver is rated for \
                 {most} MHz"
            );
            Remark::new(Path::new(&args.chip), 0, cause)
        });
        warnings.extend(too_fast);
        nodes::overlay(&connector, &part, &[])
    };
    let labels = nodes::needed_labels(&dts);
    Ok(Output::new(&Overlay { labels, dts })?.with_warnings(warnings))
}
