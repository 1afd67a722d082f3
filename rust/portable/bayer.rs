// SPDX-License-Identifier: GPL-2.0

//! The order of a sensor's colour filters.

/// The colours of the first two pixels of the first two rows.
///
/// Bit 0 of the number says that red is in the odd columns, and bit 1 that it is in the odd rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bayer {
    /// Red is first.
    Rggb,
    /// Red is second in the first row.
    Grbg,
    /// Red is first in the second row.
    Gbrg,
    /// Red is last.
    Bggr,
}

impl Bayer {
    /// Every order, by its number.
    pub const ALL: [Self; 4] = [Self::Rggb, Self::Grbg, Self::Gbrg, Self::Bggr];

    /// Returns the order of a picture that starts one `column` further, one `row` further, or both.
    pub fn moved(self, column: bool, row: bool) -> Self {
        let number = self as usize ^ usize::from(column) ^ (usize::from(row) << 1);
        Self::ALL.get(number).copied().unwrap_or(self)
    }
}
