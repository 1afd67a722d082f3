// SPDX-License-Identifier: GPL-2.0

//! The sensors of `sensors/`, whose encodings a draft can start from.

use anyhow::{Context, Result};
use toml_edit::DocumentMut;

use crate::{
    portable::register::{Endian, Reg},
    sensor::format::{Description, Entries, Entry},
};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/toml.rs"));

/// A description without modes, and what a draft needs to know of it.
#[derive(Clone)]
pub struct Known {
    pub name: &'static str,
    pub text: &'static str,
    pub address: u8,
    /// In bytes.
    pub widths: [usize; 2],
    pub endian: Endian,
    pub has_clock: bool,
    /// With its offset.
    pub frame_length: Option<(Reg, i64)>,
    /// The register and the value of the first write that starts it.
    pub switch: Option<(u16, u32)>,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| *name)
}

fn writes(entries: &Entries) -> impl Iterator<Item = (u16, u32)> + '_ {
    entries.iter().filter_map(|entry| match entry.get_ref() {
        Entry::Values(cells) => Some((*cells.first()? as u16, *cells.get(1)?)),
        _ => None,
    })
}

/// Parses the option `--like`.
pub fn find(wanted: &str) -> Result<Known> {
    let file = FILES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(wanted));
    let &(name, text) =
        file.with_context(|| format!("it is one of {}", Vec::from_iter(names()).join(", ")))?;
    let sensor: Description = toml::from_str(text)?;
    let (widths, endian, stream) = (sensor.widths.0, sensor.byte_order.into(), &sensor.stream);
    let frame_length = sensor.frame_length.as_ref().and_then(|section| {
        let (location, offset) = (section.location(), section.offset.map_or(0, |it| it.0));
        let bytes = location.bytes.map_or(widths[1], |it| it.0 as u8);
        Some((
            Reg::new(location.register? as u16, bytes, endian),
            offset.into(),
        ))
    });
    let switch = writes(&stream.start).find(|&row| !writes(&stream.stop).any(|it| it == row));
    Ok(Known {
        name,
        text,
        address: sensor.address.0 as u8,
        widths: widths.map(usize::from),
        endian,
        has_clock: sensor.power.clock.is_some(),
        frame_length,
        switch,
    })
}

impl Known {
    /// Gives `draft` the sections that it lacks, and returns how it contradicts the others.
    pub fn complete(&self, draft: &mut DocumentMut) -> Result<Vec<String>> {
        let (known, mut warnings) = (self.text.parse::<DocumentMut>()?, Vec::new());
        let number =
            |it: &DocumentMut, [section, key]: [&str; 2]| it.get(section)?.get(key)?.as_integer();
        for section in [
            "vendor",
            "black_level",
            "frame_length",
            "exposure",
            "gain",
            "digital_gain",
            "hold",
            "mirror",
            "flip",
        ] {
            match [&known, draft].map(|it| number(it, [section, "register"])) {
                [Some(its), Some(own)] if its != own => {
                    warnings.push(format!("the driver has its [{section}] at {own:#06x}, and {} at {its:#06x}: the driver's is kept", self.name));
                }
                _ if draft.contains_key(section) => (),
                _ => draft.extend(known.get(section).map(|it| (section, it.clone()))),
            }
        }
        Ok(warnings)
    }
}
