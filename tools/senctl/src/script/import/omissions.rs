// SPDX-License-Identifier: GPL-2.0

//! The rows of a script that neither the cameras' files nor the overlay carry over.

use std::collections::BTreeMap;

use super::cameras::Camera;
use crate::{
    portable::script::Step,
    script::{
        links::{bits, LINKS},
        registers::changes,
        state::{AddressedRow, Chip, State},
    },
};

/// How many lines a warning lists.
const MAX_LINES: usize = 8;

/// Returns what a row that is left out goes to.
///
/// The driver sets the links and the pipes up by itself, so only a serializer's pins count.
fn target(state: &State, cameras: &[Camera], row: &AddressedRow) -> Option<String> {
    match row.chip? {
        Chip::Deserializer => None,
        Chip::Serializer => bits(row.links, LINKS).find_map(|link| {
            let serializer = &state.serializers[usize::from(link)];
            let pin = changes(row.step)
                .into_iter()
                .find_map(|(register, ..)| serializer.held_pin(register))?;
            Some(format!("a serializer's pin {pin}"))
        }),
        Chip::Sensor => {
            let is_its =
                |camera: &Camera| state.sensor_of(row, camera.link) == Some(camera.address);
            let device = row.step.device().filter(|_| !cameras.iter().any(is_its))?;
            Some(format!("{:#04x}", device << 1))
        }
    }
}

/// Returns a warning for each device or pin that has such rows.
pub fn find(state: &State, cameras: &[Camera]) -> Vec<String> {
    let (mut all, mut last) = (BTreeMap::<String, (Vec<u32>, u64)>::new(), None);
    for row in &state.rows {
        if row.chip.is_some() {
            last = target(state, cameras, row);
        }
        if let Some((lines, total_us)) = last.clone().map(|it| all.entry(it).or_default()) {
            match row.step {
                Step::Delay { us } => *total_us += u64::from(us),
                _ => lines.push(row.line),
            }
        }
    }
    let warning = |(target, (lines, us)): (String, (Vec<u32>, u64))| {
        let mut listed =
            Vec::from_iter(lines.iter().take(MAX_LINES).map(u32::to_string)).join(", ");
        if lines.len() > MAX_LINES {
            listed += &format!(" and {} more", lines.len() - MAX_LINES);
        }
        let delay = match us.div_ceil(1000) {
            0 => String::new(),
            ms => format!(", with {ms} ms of delay"),
        };
        format!("the rows for {target} are left out{delay}: line {listed}")
    };
    all.into_iter().map(warning).collect()
}
