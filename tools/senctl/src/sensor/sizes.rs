// SPDX-License-Identifier: GPL-2.0

//! Comparing a description with the families of registers that are known.

use std::ops::RangeInclusive;

use super::stored::StoringChip;
use crate::portable::{
    description::{CheckedFile, ModeRecord},
    register::Reg,
};

/// The registers of the output's width, which its height follows, and of the frame length: those of
/// MIPI CCS, of OmniVision and of SmartSens.
const FAMILIES: [(u16, u16); 3] = [(0x034c, 0x0340), (0x3808, 0x380e), (0x3208, 0x320e)];

/// The registers within which each of [`FAMILIES`] has its exposure, and its analogue gain.
const LEVELS: [[RangeInclusive<u16>; 2]; 3] = [
    [0x0202..=0x0203, 0x0204..=0x0205],
    [0x3500..=0x3502, 0x3508..=0x350b],
    [0x3e00..=0x3e02, 0x3e06..=0x3e09],
];

/// Returns the key of a register that is not where the frame length's family has it, with where
/// that is.
pub fn stray_register(CheckedFile { file, chip }: CheckedFile) -> Option<(&'static str, String)> {
    let length = chip.frame_length?.reg.address();
    let (_, usual) = FAMILIES
        .into_iter()
        .zip(LEVELS)
        .find(|it| it.0 .1 == length)?;
    let gains = chip.gain[0].into_iter().flat_map(|it| it.fields.iter(file));
    let own = [Vec::from_iter(chip.exposure), gains.collect()];
    let mut all = ["exposure.register", "gain.register"]
        .into_iter()
        .zip(own.iter().zip(usual));
    let (key, (_, usual)) = all.find(|(_, (own, usual))| {
        !own.is_empty() && !own.iter().any(|it| usual.contains(&it.reg.address()))
    })?;
    Some((
        key,
        format!(
            "sensors with their frame length at {length:#06x} have this within {:#06x} to {:#06x}",
            usual.start(),
            usual.end()
        ),
    ))
}

/// Returns each key of `mode` that its rows contradict, with how.
pub fn contradictions(description: CheckedFile, mode: &ModeRecord) -> Vec<(&'static str, String)> {
    let (mut chip, field) = (StoringChip::new(description), description.chip.frame_length);
    chip.run(mode.setup);
    let word = |address| chip.read(Reg::be(address, 2));
    let family = FAMILIES.into_iter().find(|&(size, length)| match field {
        Some(field) => {
            field.reg.address() <= length && length < field.reg.address().saturating_add(2)
        }
        None => [size, size + 2, length]
            .map(word)
            .iter()
            .all(Option::is_some),
    });
    let Some((size, length)) = family else {
        return Vec::new();
    };
    let sent = word(size)
        .zip(word(size + 2))
        .filter(|&it| mode.size != <[u32; 2]>::from(it));
    let sent = sent.map(|(width, height)| {
        (
            "size",
            format!("its rows set a size of {width}x{height}, in {size:#06x}"),
        )
    });
    let stated = mode.timing.counts(mode.timing.frame_length);
    let lines = word(length).filter(|&it| {
        mode.timing.has_lines() && Some(it) != field.map_or(Some(stated), |it| it.encode(stated))
    });
    let lines = lines.map(|it| {
        (
            "frame_length",
            format!("its rows set a frame length of {it}, in {length:#06x}"),
        )
    });
    sent.into_iter().chain(lines).collect()
}
