// SPDX-License-Identifier: GPL-2.0

//! Reading numbers, names and lists.

use core::marker::PhantomData;

use crate::portable::{
    name::Name,
    register::{Endian, Poke, Reg},
};

/// The most items of any list.
const MAX_ITEMS: u32 = 4096;

/// A place in a file.
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    file: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: &'a [u8], at: usize) -> Self {
        Self { file, at }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.at >= self.file.len()
    }

    pub(super) fn take(&mut self, count: u32) -> Option<&'a [u8]> {
        let bytes = self.file.get(self.at..)?.get(..count as usize)?;
        self.at = self.at.saturating_add(bytes.len());
        Some(bytes)
    }

    /// Reads a length, and that many bytes.
    pub(super) fn bytes(&mut self) -> Option<&'a [u8]> {
        let count = self.get()?;
        self.take(count)
    }

    pub(super) fn get<T: Record>(&mut self) -> Option<T> {
        T::read(self)
    }

    /// Reads a number that has to fit `T`.
    pub(super) fn small<T: TryFrom<u32>>(&mut self) -> Option<T> {
        self.get::<u32>()?.try_into().ok()
    }
}

/// Something that the file holds.
pub trait Record: Sized {
    /// Returns `None` if the bytes at `cursor` are no such thing.
    fn read(cursor: &mut Cursor<'_>) -> Option<Self>;
}

/// LEB128: seven bits to a byte, the lowest first, with bit 7 set in all but the last.
impl Record for u32 {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let mut value = 0u64;
        for shift in [0, 7, 14, 21, 28] {
            let &byte = cursor.take(1)?.first()?;
            value |= u64::from(byte & 0x7f).wrapping_shl(shift);
            if byte < 0x80 {
                return value.try_into().ok();
            }
        }
        None
    }
}

impl Record for bool {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        [false, true].get(cursor.small::<usize>()?).copied()
    }
}

impl Record for Endian {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        [Self::Big, Self::Little]
            .get(cursor.small::<usize>()?)
            .copied()
    }
}

impl Record for Name {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let text = core::str::from_utf8(cursor.bytes()?).ok()?;
        Some(Self::new(text)).filter(|name| name.as_str() == text && !text.is_empty())
    }
}

impl Record for Reg {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let (address, length) = (cursor.small()?, cursor.small()?);
        Some(Self::new(address, length, cursor.get()?)).filter(|_| (1..=4).contains(&length))
    }
}

impl Record for Poke {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let (reg, [mask, value]): (Reg, [u32; 2]) = (cursor.get()?, cursor.get()?);
        (mask <= reg.max() && value & !mask == 0).then_some(Self { reg, mask, value })
    }
}

impl<T: Record> Record for Option<T> {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        match cursor.get()? {
            true => cursor.get().map(Some),
            false => Some(None),
        }
    }
}

impl<T: Record> Record for [T; 2] {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        Some([cursor.get()?, cursor.get()?])
    }
}

/// Records that stay in the file, and are read again when they are needed.
#[derive(Clone, Copy, Debug)]
pub struct List<T> {
    at: u32,
    count: u32,
    item: PhantomData<T>,
}

impl<T: Record> Record for List<T> {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let count = cursor.get().filter(|&count| count <= MAX_ITEMS)?;
        let at = cursor.at.try_into().ok()?;
        (0..count).try_for_each(|_| T::read(cursor).map(drop))?;
        Some(Self {
            at,
            count,
            item: PhantomData,
        })
    }
}

impl<T: Record> List<T> {
    /// Returns how many records there are.
    pub fn len(&self) -> usize {
        self.count as usize
    }

    /// Tells whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Returns the records, from the `file` that the list was read from.
    pub fn iter(self, file: &[u8]) -> impl Iterator<Item = T> + use<'_, T> {
        let mut cursor = Cursor::new(file, self.at as usize);
        (0..self.count).map_while(move |_| cursor.get())
    }
}
