// SPDX-License-Identifier: GPL-2.0

//! A deserializer's links, by their letters and in masks.

pub const LINKS: u8 = 4;

pub fn letter(link: u8) -> char {
    char::from(b'A' + link)
}

/// Returns the numbers of the bits of `mask` that are set, below `count`.
pub fn bits(mask: u8, count: u8) -> impl Iterator<Item = u8> + Clone {
    (0..count).filter(move |bit| (mask >> bit) & 1 == 1)
}
