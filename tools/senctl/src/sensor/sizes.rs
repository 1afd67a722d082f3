// SPDX-License-Identifier: GPL-2.0

//! Comparing what a mode states with what its rows write, for the families of registers that are known.

use super::stored::StoringChip;
use crate::portable::{
    description::{CheckedFile, ModeRecord},
    register::Reg,
};

/// The registers of the output's width, which its height follows, and of the frame length: those of
/// MIPI CCS, of OmniVision and of SmartSens.
const FAMILIES: [(u16, u16); 3] = [(0x034c, 0x0340), (0x3808, 0x380e), (0x3208, 0x320e)];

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
