// SPDX-License-Identifier: GPL-2.0

//! The firmware file of a described sensor. `docs/descriptions.md` has its layout.
//!
//! Nothing in the file is trusted. A record that has been read may still make no sense, and
//! only a [`CheckedFile`] has passed the checks.

mod check;
mod encoding;
mod records;
mod tables;

pub use check::{DescriptionFault, MAX_SIZE};
pub use encoding::{Buffer, List, Stored, Writer};
pub use records::{
    AmplifierRecord, ChipRecord, ControlRecord, FieldRecord, IdRecord, ItemRecord, ModeRecord,
};
pub use tables::{rows, table_rows, Extent, Tables};

use encoding::Cursor;

/// What the file starts with.
const MAGIC: [u8; 4] = *b"CSEN";

/// The newest version of the format.
pub const VERSION: u32 = 2;

/// The size of the header: the magic, the version and the checksum of all that follows.
pub const HEADER: usize = 12;

const MALFORMED: &str = "malformed";

/// Returns the header of a file whose bytes after it are `body`.
pub fn header(version: u32, body: &[u8]) -> [[u8; 4]; 3] {
    [MAGIC, version.to_le_bytes(), checksum(body).to_le_bytes()]
}

/// Returns the CRC-32 of `bytes`, as zlib computes it.
pub fn checksum(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 & (crc & 1).wrapping_neg());
    !(bytes.iter()).fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

/// A file that is whole, and whose every setting fits its registers.
#[derive(Clone, Copy, Debug)]
pub struct CheckedFile<'a> {
    /// The bytes that the lists of `chip` are in.
    pub file: &'a [u8],
    /// The file's top-level record.
    pub chip: ChipRecord,
}

impl<'a> CheckedFile<'a> {
    /// Checks a whole file. If it has faults, `report` gets each, and there is no result.
    pub fn check(file: &'a [u8], report: &mut dyn FnMut(DescriptionFault)) -> Option<Self> {
        let mut refuse = |why| report(DescriptionFault::of_file(why));
        let mut cursor = Self::open(file).map_err(&mut refuse).ok()?;
        // The record is large, so it is not moved before it is returned.
        let read = ChipRecord::read(&mut cursor);
        let Some(chip) = read.as_ref().filter(|_| cursor.is_at_end()) else {
            refuse(MALFORMED);
            return None;
        };
        check::is_sound(file, chip, report).then_some(Self { file, chip: *chip })
    }

    /// Checks the header, and returns a cursor at the top-level record.
    fn open(file: &'a [u8]) -> Result<Cursor<'a>, &'static str> {
        let word = |at: usize| Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?));
        if !file.starts_with(&MAGIC) {
            return Err("not a sensor's firmware file: 'senctl sensor build' makes one");
        } else if word(4).is_some_and(|version| !(1..=VERSION).contains(&version)) {
            return Err("its version of the format is unknown to this release");
        } else if file.len() > MAX_SIZE {
            return Err("the firmware file is larger than 128 KiB");
        } else if word(8).is_none() || word(8) != file.get(HEADER..).map(checksum) {
            return Err("the checksum is wrong: the file is damaged or cut short");
        }
        let mut cursor = Cursor::new(file, HEADER);
        let _tables = cursor.bytes().ok_or(MALFORMED)?;
        Ok(cursor)
    }

    /// Returns the modes in their order.
    pub fn modes(&self) -> impl Iterator<Item = ModeRecord> + 'a {
        self.chip.modes.iter(self.file)
    }
}
