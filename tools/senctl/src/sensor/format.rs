// SPDX-License-Identifier: GPL-2.0

//! A description as its TOML file has it. `docs/descriptions.md` explains each key.

use std::{collections::BTreeMap, fmt};

use serde::{
    de::{self, value, MapAccess, SeqAccess, Visitor},
    Deserialize, Deserializer,
};
use toml::Spanned;

use crate::portable::{bayer::Bayer, name::Name, register::Endian};

/// The newest version of descriptions.
pub const VERSION: u32 = 2;

/// What a draft has where it could not know a value.
pub const UNKNOWN: &str = "?";

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "i64")]
pub struct Within<const LEAST: i64, const MOST: i64>(pub i32);

impl<const LEAST: i64, const MOST: i64> TryFrom<i64> for Within<LEAST, MOST> {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        let fits = (LEAST..=MOST).contains(&number);
        (fits.then_some(Self(number as i32)))
            .ok_or(format!("takes a whole number from {LEAST} to {MOST}"))
    }
}

/// A number above 0 that may have a fraction.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub struct Real(pub f64);

impl TryFrom<f64> for Real {
    type Error = &'static str;

    fn try_from(real: f64) -> Result<Self, Self::Error> {
        (real > 0.0 && real < 1e6)
            .then_some(Self(real))
            .ok_or("takes a number above 0 and below a million")
    }
}

/// Exactly `N` numbers. An array of serde's would pass over any further ones.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Vec<u32>")]
pub struct Numbers<const N: usize>(pub [u32; N]);

impl<const N: usize> TryFrom<Vec<u32>> for Numbers<N> {
    type Error = String;

    fn try_from(numbers: Vec<u32>) -> Result<Self, String> {
        (numbers.try_into().map(Self)).map_err(|_| format!("takes {N} numbers"))
    }
}

/// A name that the firmware file can hold.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Label(pub Name);

impl TryFrom<String> for Label {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let name = Some(Name::new(&text)).filter(|it| it.as_str() == text && !text.is_empty());
        (name.map(Self)).ok_or(format!(
            "takes from 1 to {} printable ASCII characters",
            Name::MAX
        ))
    }
}

/// The bytes of a register's address and of a value.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Numbers<2>")]
pub struct Widths(pub [u8; 2]);

impl TryFrom<Numbers<2>> for Widths {
    type Error = &'static str;

    fn try_from(Numbers(bits): Numbers<2>) -> Result<Self, Self::Error> {
        match bits {
            [8 | 16, 8 | 16] => Ok(Self(bits.map(|bits| bits as u8 / 8))),
            _ => Err("is [8, 8], [8, 16], [16, 8] or [16, 16]"),
        }
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ByteOrder {
    #[default]
    HighFirst,
    LowFirst,
}

impl From<ByteOrder> for Endian {
    fn from(order: ByteOrder) -> Self {
        match order {
            ByteOrder::HighFirst => Self::Big,
            ByteOrder::LowFirst => Self::Little,
        }
    }
}

/// In the order of their numbers in the firmware file.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Vendor {
    #[default]
    Other,
    Sony,
    Omnivision,
    Onsemi,
    Panasonic,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum GainLaw {
    Linear,
    Reciprocal,
    Decibels,
    Table,
}

/// The names of the Bayer orders, and that of none.
const ORDERS: [(&str, Option<Bayer>); 5] = [
    ("RGGB", Some(Bayer::Rggb)),
    ("GRBG", Some(Bayer::Grbg)),
    ("GBRG", Some(Bayer::Gbrg)),
    ("BGGR", Some(Bayer::Bggr)),
    ("Y", None),
];

/// The name, the media bus code and the bits of each format that is not raw.
const CODED: [(&str, u32, u32); 7] = [
    ("UYVY8", 0x200f, 16),
    ("VYUY8", 0x2010, 16),
    ("YUYV8", 0x2011, 16),
    ("YVYU8", 0x2012, 16),
    ("UYVY10", 0x201a, 20),
    ("RGB888", 0x100a, 24),
    ("BGR888", 0x1013, 24),
];

/// What a mode's pixels are, in the terms of the firmware file.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct PixelFormat {
    pub order: Option<Bayer>,
    pub bits: u32,
    pub bus_code: Option<u32>,
}

impl TryFrom<String> for PixelFormat {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let coded = CODED.iter().find(|(name, ..)| *name == text);
        let coded = coded.map(|&(_, code, bits)| (None, bits, Some(code)));
        let raw = |&(name, order): &(&str, _)| {
            Some((order, text.strip_prefix(name)?.parse().ok()?, None))
        };
        let (order, bits, bus_code) = coded.or(ORDERS.iter().find_map(raw)).ok_or(format!(
            "is RGGB, GRBG, GBRG, BGGR or Y and then the bits, as in \"RGGB10\", or one of {}",
            CODED.map(|(name, ..)| name).join(", ")
        ))?;
        Ok(Self {
            order,
            bits,
            bus_code,
        })
    }
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let coded = CODED.iter().find(|it| Some(it.1) == self.bus_code);
        match (coded, ORDERS.iter().find(|it| it.1 == self.order)) {
            (Some((name, ..)), _) => f.write_str(name),
            (None, order) => write!(f, "{}{}", order.map_or("", |it| it.0), self.bits),
        }
    }
}

/// One item in a list of rows.
pub enum Entry {
    /// A register, and the values from it up.
    Values(Vec<u32>),
    Keyed(Box<KeyedRow>),
    /// The name of a table.
    Table(String),
}

pub type Entries = Vec<Spanned<Entry>>;

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Shapes;

        impl<'de> Visitor<'de> for Shapes {
            type Value = Entry;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("[register, value, ...], { key = value, ... } or the name of a table")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Entry, E> {
                Ok(Entry::Table(name.into()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, cells: A) -> Result<Entry, A::Error> {
                Deserialize::deserialize(value::SeqAccessDeserializer::new(cells))
                    .map(Entry::Values)
            }

            fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Entry, A::Error> {
                Deserialize::deserialize(value::MapAccessDeserializer::new(keys)).map(Entry::Keyed)
            }
        }

        deserializer.deserialize_any(Shapes)
    }
}

/// The keys `register`, `bytes` and `byte_order`.
#[derive(Clone, Copy)]
pub struct Location {
    pub register: Option<u32>,
    pub bytes: Option<Within<1, 4>>,
    pub byte_order: Option<ByteOrder>,
}

/// Defines sections that have the keys of a [`Location`] too. Flattening one in would let unknown
/// keys pass.
macro_rules! located {
    ($($name:ident { $($fields:tt)* })*) => {$(
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            register: Option<u32>,
            bytes: Option<Within<1, 4>>,
            byte_order: Option<ByteOrder>,
            $($fields)*
        }

        impl $name {
            pub fn location(&self) -> Location {
                Location { register: self.register, bytes: self.bytes, byte_order: self.byte_order }
            }
        }
    )*};
}

pub type Offset = Option<Within<-0xffff, 0xffff>>;
pub type Shift = Option<Within<0, 16>>;

located! {
    KeyedRow {
        pub mask: Option<u32>,
        pub value: Option<u32>,
        pub poll_ms: Option<u32>,
        pub wait_ms: Option<Real>,
        pub wait_us: Option<u32>,
    }
    IdSection {
        pub mask: Option<u32>,
        pub values: Vec<u32>,
        #[serde(default)]
        pub before: Entries,
        #[serde(default)]
        pub after: Entries,
    }
    FrameLength {
        pub offset: Offset,
        pub shift: Shift,
        pub max: Option<u32>,
        pub step: Option<Within<1, 64>>,
    }
    LineLength {
        pub offset: Offset,
        pub shift: Shift,
        pub max: Option<u32>,
        pub unit: Option<Within<1, 64>>,
    }
    ControlSection {
        pub name: Label,
        pub items: Option<Vec<ItemSection>>,
        pub mask: Option<u32>,
        pub min: Option<u32>,
        pub max: Option<u32>,
        pub default: Option<u32>,
    }
    Exposure {
        pub short_register: Option<u32>,
        pub step: Option<Within<1, 64>>,
        pub offset: Offset,
        pub shift: Shift,
        pub min: Option<u32>,
        pub margin: u32,
        #[serde(default)]
        pub from_end: bool,
        pub delay: Option<u32>,
    }
    GainSection {
        pub offset: Offset,
        pub shift: Shift,
        pub law: GainLaw,
        pub unit: Option<u32>,
        pub step_db: Option<Real>,
        pub max: Option<u32>,
        pub precision: Option<u32>,
        pub short_register: Option<u32>,
        pub registers: Option<Vec<u32>>,
        pub short_registers: Option<Vec<u32>>,
        pub bands: Option<Vec<Spanned<Band>>>,
        pub table: Option<Vec<Spanned<Vec<u32>>>>,
        pub delay: Option<u32>,
    }
    FlipSection {
        pub mask: u32,
        #[serde(default)]
        pub inverted: bool,
        #[serde(default)]
        pub moves_order: bool,
        pub rest: Option<u32>,
        #[serde(default)]
        pub before: Entries,
        #[serde(default)]
        pub after: Entries,
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Power {
    pub supplies: Option<Vec<Label>>,
    pub clock: Option<u32>,
    pub reset_us: Option<u32>,
    pub stable_us: Option<u32>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StreamSection {
    pub start: Entries,
    pub stop: Entries,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Around {
    pub before: Entries,
    pub after: Entries,
}

/// The rows for the gains from a code up.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    pub from: u32,
    pub rows: Entries,
    pub conversion: Option<Real>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SyncSection {
    pub free_running: Entries,
    pub leader: Option<Entries>,
    pub follower: Option<Entries>,
    pub trigger: Option<Entries>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StrobeSection {
    pub off: Entries,
    pub on: Entries,
}

/// An item of a menu, such as a test pattern.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ItemSection {
    pub name: Label,
    pub rows: Entries,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModeSection {
    pub size: Numbers<2>,
    pub format: PixelFormat,
    pub lanes: u32,
    pub link_frequency: u32,
    pub clock: Option<u32>,
    pub frame_length: Option<u32>,
    pub min_frame_length: Option<u32>,
    pub fps: Option<Real>,
    pub pixel_rate: Option<u32>,
    pub line_length: Option<u32>,
    pub setup: Entries,
    pub start: Option<Entries>,
    pub crop: Option<Numbers<4>>,
    pub active: Option<Numbers<4>>,
    pub line_step: Option<u32>,
    pub exposure_min: Option<u32>,
    pub exposure_margin: Option<u32>,
    pub embedded_rows: Option<u32>,
    pub short_margin: Option<u32>,
    pub mirror_off: Option<Entries>,
    pub mirror_on: Option<Entries>,
    pub flip_off: Option<Entries>,
    pub flip_on: Option<Entries>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub version: u32,
    pub name: Label,
    pub address: Within<0x08, 0x77>,
    pub widths: Widths,
    #[serde(default)]
    pub byte_order: ByteOrder,
    pub bursts: Option<bool>,
    pub pause_us: Option<Within<0, 1_000_000>>,
    #[serde(default)]
    pub vendor: Vendor,
    pub array: Option<Numbers<2>>,
    pub black_level: Option<Within<0, 0x7fff>>,
    #[serde(default)]
    pub power: Power,
    pub id: Option<IdSection>,
    #[serde(default)]
    pub stream: StreamSection,
    #[serde(default)]
    pub settings: Around,
    #[serde(default)]
    pub hold: Around,
    pub frame_length: Option<FrameLength>,
    pub exposure: Option<Exposure>,
    pub gain: Option<GainSection>,
    pub digital_gain: Option<GainSection>,
    pub mirror: Option<FlipSection>,
    pub flip: Option<FlipSection>,
    #[serde(default)]
    pub pattern: Vec<ItemSection>,
    pub line_length: Option<LineLength>,
    pub sync: Option<SyncSection>,
    pub strobe: Option<StrobeSection>,
    #[serde(default)]
    pub control: Vec<ControlSection>,
    #[serde(default)]
    pub mode: Vec<ModeSection>,
    #[serde(default)]
    pub tables: BTreeMap<String, Entries>,
}
