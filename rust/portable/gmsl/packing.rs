// SPDX-License-Identifier: GPL-2.0

//! How pixels cross a link in pixel mode: as they are, two at a time, or padded to 16 bits.

/// Returns the bits of a pixel of a CSI-2 data type, or 0 if that is not established.
pub fn width(data_type: u8) -> u8 {
    match data_type {
        0x12 | 0x2a | 0x30..=0x37 => 8,
        0x2b => 10,
        0x2c => 12,
        0x2d => 14,
        0x1e | 0x22 => 16,
        0x1f => 20,
        0x24 => 24,
        _ => 0,
    }
}

/// What both ends of a link must agree on. A pipe has one constant width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    /// The width of the link's widest pixels.
    pub bits: u8,
    /// The width whose pixels travel in pairs.
    pub doubled: Option<u8>,
    /// The least width after doubling, which the serializer has to be told.
    pub least: Option<u8>,
    /// The width that narrower pixels are padded to.
    pub padded: Option<u8>,
    /// The bit of the controller's register 0x0933 that takes the pairs apart again.
    pub undo: u8,
}

impl Packing {
    /// Returns the packing that leaves pixels of `bits` as they are.
    pub const fn plain(bits: u8) -> Self {
        Self {
            bits,
            doubled: None,
            least: None,
            padded: None,
            undo: 0,
        }
    }

    /// Returns the best packing for pixels of one width.
    pub const fn single(bits: u8) -> Self {
        let undo = match bits {
            8 => 0x02,
            10 => 0x04,
            12 => 0x01,
            _ => return Self::plain(bits),
        };
        Self {
            doubled: Some(bits),
            least: Some(bits << 1),
            undo,
            ..Self::plain(bits)
        }
    }

    /// Returns the packing for two widths in one pipe, if there is one.
    pub fn mixed(narrow: u8, wide: u8) -> Option<Self> {
        matches!((narrow, wide), (8, 10 | 12 | 16)).then_some(Self {
            bits: wide,
            doubled: Some(8),
            least: Some(wide),
            padded: (wide != 16).then_some(16),
            undo: 0x10,
        })
    }

    /// Tells whether the pipe has 8-bit data beside wider pixels.
    pub fn is_mixed(self) -> bool {
        self.doubled.is_some_and(|doubled| doubled != self.bits)
    }
}
