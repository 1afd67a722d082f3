// SPDX-License-Identifier: GPL-2.0

//! How numbers, names and lists are stored. Each type's reader stands beside its writer.

use core::marker::PhantomData;

use crate::portable::name::Name;

/// The most items of any list.
const MAX_ITEMS: u32 = 4096;

/// The place of the version's low byte in a file.
const VERSION_AT: usize = 4;

fn version(file: &[u8]) -> u8 {
    file.get(VERSION_AT).copied().unwrap_or(0)
}

/// A place in a file, to read from.
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    file: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: &'a [u8], at: usize) -> Self {
        Self { file, at }
    }

    pub(super) fn version(&self) -> u8 {
        version(self.file)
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

    pub(super) fn get<T: Stored>(&mut self) -> Option<T> {
        T::read(self)
    }

    /// Reads something that only files from `version` on have.
    pub(super) fn since<T: Stored + Default>(&mut self, version: u8) -> Option<T> {
        if self.version() < version {
            return Some(T::default());
        }
        self.get()
    }
}

/// Memory for a file that is being written. It starts with the file's header.
pub trait Buffer {
    /// Returns what has been written.
    fn bytes(&self) -> &[u8];

    /// Appends a byte, unless there is no room.
    fn push(&mut self, byte: u8) -> Option<()>;
}

/// Appends to a file. Its functions return `None` if there is no room.
pub struct Writer<'a>(pub &'a mut dyn Buffer);

impl Writer<'_> {
    pub(super) fn version(&self) -> u8 {
        version(self.0.bytes())
    }

    /// Returns the place of the next byte.
    pub fn at(&self) -> u32 {
        self.0.bytes().len() as u32
    }

    /// Appends `bytes` as they are.
    pub fn raw(&mut self, bytes: &[u8]) -> Option<()> {
        bytes.iter().try_for_each(|&byte| self.0.push(byte))
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.put(&(bytes.len() as u32))?;
        self.raw(bytes)
    }

    /// Appends `item`, with a copy of each list in it.
    pub fn put(&mut self, item: &impl Stored) -> Option<()> {
        item.write(self)
    }

    /// Appends something that only files from `version` on have.
    pub(super) fn since(&mut self, version: u8, item: &impl Stored) -> Option<()> {
        if self.version() < version {
            return Some(());
        }
        self.put(item)
    }

    /// Appends `items`, and returns them as a list in this file.
    pub fn list<T: Stored>(&mut self, items: &[T]) -> Option<List<T>> {
        let at = self.at();
        items.iter().try_for_each(|item| self.put(item))?;
        Some(List::new([at, self.at()], items.len() as u32))
    }
}

/// Something that the file holds.
pub trait Stored: Sized {
    /// Returns `None` if the bytes at `cursor` are no such thing.
    fn read(cursor: &mut Cursor<'_>) -> Option<Self>;

    /// Appends what [`Self::read`] reads.
    fn write(&self, out: &mut Writer<'_>) -> Option<()>;
}

/// LEB128: seven bits to a byte, the lowest first, with bit 7 set in all but the last.
impl Stored for u32 {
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

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        let mut rest = *self;
        while rest >= 0x80 {
            out.0.push(rest as u8 | 0x80)?;
            rest >>= 7;
        }
        out.0.push(rest as u8)
    }
}

/// Stores each `$type` as a number.
macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Stored for $type {
            fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
                cursor.get::<u32>()?.try_into().ok()
            }

            fn write(&self, out: &mut Writer<'_>) -> Option<()> {
                out.put(&u32::from(*self))
            }
        }
    )*};
}

numbers!(u8, u16);

/// Stores each `$type` as its place among `$all`.
macro_rules! choices {
    ($($type:ty: $all:expr;)*) => {$(
        impl Stored for $type {
            fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
                $all.get(cursor.get::<u32>()? as usize).copied()
            }

            fn write(&self, out: &mut Writer<'_>) -> Option<()> {
                out.put(&($all.iter().position(|it| it == self)? as u32))
            }
        }
    )*};
}

pub(super) use choices;

choices! {
    bool: [false, true];
}

impl Stored for Name {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let text = core::str::from_utf8(cursor.bytes()?).ok()?;
        Some(Self::new(text)).filter(|name| name.as_str() == text && !text.is_empty())
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        out.bytes(self.as_str().as_bytes())
    }
}

impl<T: Stored> Stored for Option<T> {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        if cursor.get()? {
            cursor.get().map(Some)
        } else {
            Some(None)
        }
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        out.put(&self.is_some())?;
        self.iter().try_for_each(|item| out.put(item))
    }
}

impl<T: Stored> Stored for [T; 2] {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        Some([cursor.get()?, cursor.get()?])
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        self.iter().try_for_each(|item| out.put(item))
    }
}

/// Items that stay in the file, and are read again when they are needed.
#[derive(Clone, Copy, Debug)]
pub struct List<T> {
    /// The offsets in the file at which the items start and end.
    span: [u32; 2],
    count: u32,
    item: PhantomData<T>,
}

impl<T: Stored> Stored for List<T> {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let count = cursor.get().filter(|&count| count <= MAX_ITEMS)?;
        let at = cursor.at.try_into().ok()?;
        (0..count).try_for_each(|_| T::read(cursor).map(drop))?;
        Some(Self::new([at, cursor.at.try_into().ok()?], count))
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        let [start, end] = self.span;
        out.put(&self.count)?;
        (start..end).try_for_each(|at| {
            let byte = *out.0.bytes().get(at as usize)?;
            out.0.push(byte)
        })
    }
}

impl<T: Stored> Default for List<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T: Stored> List<T> {
    /// A list of no items, in any file.
    pub const EMPTY: Self = Self::new([0; 2], 0);

    const fn new(span: [u32; 2], count: u32) -> Self {
        Self {
            span,
            count,
            item: PhantomData,
        }
    }

    /// Returns how many items there are.
    pub fn len(&self) -> usize {
        self.count as usize
    }

    /// Tells whether the list has no items.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Returns the items, from the `file` that the list is in.
    pub fn iter(self, file: &[u8]) -> impl Iterator<Item = T> + use<'_, T> {
        let [start, _] = self.span;
        let mut cursor = Cursor::new(file, start as usize);
        (0..self.count).map_while(move |_| cursor.get())
    }
}
