// SPDX-License-Identifier: GPL-2.0

//! The firmware file of a described sensor. `docs/descriptions.md` has its layout.
//!
//! Nothing in the file is trusted. A record that has been read may still make no sense, and
//! only a [`Description`] has passed the checks.

mod check;
mod cursor;
mod records;
mod rows;

pub use check::{Fault, MAX_SIZE};
pub use cursor::{List, Record};
pub use records::{Amplifier, Chip, Field, Id, Mode, Pattern};
pub use rows::{rows, tag, Row, Script};

use cursor::Cursor;

/// What the file starts with.
pub const MAGIC: [u8; 4] = *b"CSEN";

/// The version of the format.
pub const VERSION: u32 = 1;

/// The magic, the version and the checksum of all that follows.
pub const HEADER: usize = 12;

/// Returns the CRC-32 that zlib would.
pub fn checksum(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 & (crc & 1).wrapping_neg());
    !(bytes.iter()).fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

/// A file that is whole, and whose every setting fits its registers.
#[derive(Clone, Copy, Debug)]
pub struct Description<'a> {
    /// The bytes that the lists of `chip` are in.
    pub file: &'a [u8],
    /// What they say.
    pub chip: Chip,
}

impl<'a> Description<'a> {
    /// Checks a whole file. If it has faults, `report` gets each, and there is no result.
    pub fn check(file: &'a [u8], report: &mut dyn FnMut(Fault)) -> Option<Self> {
        let this = Self::read(file)
            .map_err(|why| report(Fault::of_file(why)))
            .ok()?;
        check::is_sound(file, &this.chip, report).then_some(this)
    }

    fn read(file: &'a [u8]) -> Result<Self, &'static str> {
        let word = |at: usize| Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?));
        if !file.starts_with(&MAGIC) {
            return Err("not a sensor's firmware file: 'senctl sensor build' makes one");
        } else if word(4).is_some_and(|version| version != VERSION) {
            return Err("its version of the format is unknown to this release");
        } else if file.len() > MAX_SIZE {
            return Err("the firmware file is larger than 128 KiB");
        } else if word(8).is_none() || word(8) != file.get(HEADER..).map(checksum) {
            return Err("the checksum is wrong: the file is damaged or cut short");
        }
        let mut cursor = Cursor::new(file, HEADER);
        let chip = cursor.bytes().and_then(|_tables| Chip::read(&mut cursor));
        let chip = chip.filter(|_| cursor.is_at_end()).ok_or("malformed")?;
        Ok(Self { file, chip })
    }

    /// Returns the modes in their order.
    pub fn modes(&self) -> impl Iterator<Item = Mode> + 'a {
        self.chip.modes.iter(self.file)
    }
}
