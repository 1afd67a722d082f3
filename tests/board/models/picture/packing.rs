// SPDX-License-Identifier: GPL-2.0

//! The ways in which receivers store samples of 10 or 12 bits.

use core::ops::Range;

/// Two neighbouring samples of a row.
pub(super) type Pair = [u16; 2];

/// `enum sim_packing`.
#[derive(Clone, Copy)]
#[repr(C)]
#[expect(dead_code, reason = "the board's C code chooses the others")]
pub(crate) enum Packing {
    /// In the low bits of a little-endian 16-bit word.
    Low,
    /// In the high bits of one.
    High,
    /// The upper eight bits of four samples of 10 bits or two of 12, then
    /// a byte with the rest, from bit 0 up.
    Link,
}

impl Packing {
    pub(super) fn row_bytes(self, width: usize, bits: u8) -> usize {
        match self {
            Self::Low | Self::High => 2 * width,
            Self::Link if bits == 12 => 3 * width.div_ceil(2),
            Self::Link => 5 * width.div_ceil(4),
        }
    }

    /// Repeats `pair` over a span of a row, which is counted in pairs.
    pub(super) fn fill(self, row: &mut [u8], span: Range<usize>, pair: Pair, bits: u8) {
        match self {
            Self::Low => fill_words(row, span, pair),
            Self::High => fill_words(row, span, pair.map(|sample| sample << (16 - bits))),
            Self::Link if bits == 12 => {
                let [left, right] = pair.map(|sample| (sample >> 4) as u8);
                let rest = (pair[0] & 0x0f | (pair[1] & 0x0f) << 4) as u8;
                repeat(&mut row[3 * span.start..3 * span.end], [left, right, rest]);
            }
            Self::Link => fill_groups(row, span, pair),
        }
    }
}

/// The target has no unaligned stores, so this doubles what is there instead of looping.
fn fill_words(row: &mut [u8], span: Range<usize>, [left, right]: Pair) {
    let bytes = &mut row[4 * span.start..4 * span.end];
    let word = (u32::from(right) << 16 | u32::from(left)).to_le_bytes();
    let mut done = bytes.len().min(word.len());
    bytes[..done].copy_from_slice(&word[..done]);
    while done < bytes.len() {
        let (filled, rest) = bytes.split_at_mut(done);
        let count = done.min(rest.len());
        rest[..count].copy_from_slice(&filled[..count]);
        done += count;
    }
}

fn fill_groups(row: &mut [u8], mut span: Range<usize>, pair: Pair) {
    let [left, right] = pair.map(|sample| (sample >> 2) as u8);
    let rest = (pair[0] & 3 | (pair[1] & 3) << 2) as u8;
    let mut fill_half = |index: usize| {
        let (group, half) = (&mut row[index / 2 * 5..][..5], index % 2);
        group[2 * half..][..2].copy_from_slice(&[left, right]);
        group[4] = group[4] & 0xf0 >> (4 * half) | rest << (4 * half);
    };

    if span.start % 2 != 0 {
        span.next().map(&mut fill_half);
    }
    if span.end % 2 != 0 {
        span.next_back().map(&mut fill_half);
    }
    let groups = &mut row[span.start / 2 * 5..span.end / 2 * 5];
    repeat(groups, [left, right, left, right, rest | rest << 4]);
}

/// Fills `bytes` with whole copies of `unit`. Copying in blocks is far cheaper than storing bytes.
pub(super) fn repeat<const N: usize>(bytes: &mut [u8], unit: [u8; N]) {
    let Some(first) = bytes.first_chunk_mut() else {
        return;
    };
    *first = unit;
    let mut done = N;
    while done < bytes.len() {
        let more = done.min(bytes.len() - done);
        bytes.copy_within(..more, done);
        done += more;
    }
}
