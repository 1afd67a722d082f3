// SPDX-License-Identifier: GPL-2.0

//! The sensors of `sensors/`, whose encodings a draft can start from.

use anyhow::{Context, Result};
use toml::de::{DeTable, DeValue};

use crate::portable::register::{Endian, Reg};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/toml.rs"));

/// A description without modes, and what a draft needs to know of it.
#[derive(Clone)]
pub struct Known {
    pub name: &'static str,
    pub text: &'static str,
    pub address: u8,
    /// In bytes.
    pub widths: [usize; 2],
    pub has_clock: bool,
    /// With its offset.
    pub frame_length: Option<(Reg, i64)>,
    /// The register and the value of the first write that starts it.
    pub switch: Option<(u16, u32)>,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| *name)
}

fn number(value: Option<&toml::Spanned<DeValue>>) -> Option<i64> {
    let integer = value?.get_ref().as_integer()?;
    i64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

fn read(name: &'static str, text: &'static str) -> Option<Known> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let get = |section: &str, key: &str| root.get(section)?.get_ref().get(key);
    let width = |place: usize| Some(number(root.get("widths")?.get_ref().get(place))? as usize / 8);
    let is_low_first = root
        .get("byte_order")
        .is_some_and(|it| it.get_ref().as_str() == Some("low-first"));
    let (widths, endian) = (
        [width(0)?, width(1)?],
        if is_low_first {
            Endian::Little
        } else {
            Endian::Big
        },
    );
    let frame_length = number(get("frame_length", "register")).map(|address| {
        let bytes = number(get("frame_length", "bytes")).unwrap_or(widths[1] as i64);
        (
            Reg::new(address as u16, bytes as u8, endian),
            number(get("frame_length", "offset")).unwrap_or(0),
        )
    });
    let rows = |key| {
        let rows = get("stream", key)
            .and_then(|it| it.get_ref().as_array())
            .into_iter()
            .flatten();
        let cell = |row: &toml::Spanned<DeValue>, place: usize| number(row.get_ref().get(place));
        Vec::from_iter(rows.filter_map(|row| Some((cell(row, 0)? as u16, cell(row, 1)? as u32))))
    };
    Some(Known {
        name,
        text,
        address: number(root.get("address"))? as u8,
        widths,
        has_clock: get("power", "clock").is_some(),
        frame_length,
        switch: rows("start")
            .into_iter()
            .find(|row| !rows("stop").contains(row)),
    })
}

/// Parses the option `--like`.
pub fn find(wanted: &str) -> Result<Known> {
    let file = FILES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(wanted));
    let (name, text) =
        file.with_context(|| format!("it is one of {}", Vec::from_iter(names()).join(", ")))?;
    read(name, text).context("its file lacks an address or widths")
}
