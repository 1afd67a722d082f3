// SPDX-License-Identifier: GPL-2.0

//! Short names that need no allocation.

use core::{ffi::CStr, fmt};

/// Printable ASCII that fits an item of a V4L2 menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name([u8; Name::MAX + 1]);

impl Name {
    /// The most characters in a name.
    pub const MAX: usize = 31;

    /// Takes as much of `text` as is printable and fits.
    pub const fn new(text: &str) -> Self {
        let mut bytes = [0; Self::MAX + 1];
        let (mut from, mut to): (_, &mut [u8]) = (text.as_bytes(), &mut bytes);
        while let ([byte @ b' '..=b'~', more @ ..], [slot, room @ ..]) = (from, to) {
            if room.is_empty() {
                break;
            }
            *slot = *byte;
            (from, to) = (more, room);
        }
        Self(bytes)
    }

    /// Returns the name for C.
    pub fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).unwrap_or_default()
    }

    /// Returns the name.
    pub fn as_str(&self) -> &str {
        self.as_c_str().to_str().unwrap_or_default()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
