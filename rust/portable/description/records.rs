// SPDX-License-Identifier: GPL-2.0

//! The records of the file. Each holds its fields in the order in which they stand here.
//!
//! A field with `=> 2` is in files from version 2 on, and has its default in older ones.

use super::{
    encoding::{choices, Cursor, List, Stored, Writer},
    tables::Tables,
};
use crate::portable::{
    bayer::Bayer,
    burst::AddressWidth,
    control::Purpose,
    gain::{Law, Stage},
    name::Name,
    register::{Endian, Poke, Reg},
    timing::Timing,
};

/// Stores the fields of `$name` in the order given.
macro_rules! layout {
    ($name:ident { $($field:ident $(=> $since:literal)?),* }) => {
        impl Stored for $name {
            #[inline(never)] // Nested records would share one large stack frame.
            fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
                Some(Self { $($field: layout!(@read cursor $($since)?)?,)* })
            }

            fn write(&self, out: &mut Writer<'_>) -> Option<()> {
                $(out.since(layout!(@since $($since)?), &self.$field)?;)*
                Some(())
            }
        }
    };
    (@read $cursor:ident) => { $cursor.get() };
    (@read $cursor:ident $since:literal) => { $cursor.since($since) };
    (@since) => { 1 };
    (@since $since:literal) => { $since };
}

/// Defines records with their [`layout`].
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident {
        $($(#[$about:meta])* $field:ident: $type:ty $(=> $since:literal)?,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name { $($(#[$about])* pub $field: $type),* }

        layout!($name { $($field $(=> $since)?),* });
    )*};
}

records! {
    /// How a number goes into registers.
    FieldRecord {
        /// The registers that take the number.
        reg: Reg,
        /// What is added to the number first, in two's complement.
        offset: u32,
        /// By how many bits the sum is shifted up.
        shift: u32,
    }

    /// How the chip is recognised.
    IdRecord {
        /// The register that holds the ID.
        reg: Reg,
        /// The bits of the register that count.
        mask: u32,
        /// The accepted values of those bits.
        values: List<u32>,
        /// The rows that run before the ID is read, and after.
        around: [Tables; 2],
    }

    /// One stage of gain.
    AmplifierRecord {
        /// How a code gives a gain: [`Stage::law`].
        law: Law,
        /// The highest code: [`Stage::max`].
        max: u32,
        /// The significant bits of a code: [`Stage::precision`].
        precision: u32,
        /// The only codes that exist, if any are listed: [`Stage::steps`].
        steps: List<u32>,
        /// The field that takes the code. With `steps`, there is a field for each column of
        /// `values` instead.
        fields: List<FieldRecord>,
        /// The register values, in a row for each step.
        values: List<u32>,
        /// Like `fields`, for the short exposure. Empty if the exposures share the gain.
        short_fields: List<FieldRecord> => 2,
    }

    /// An item of a menu, such as a test pattern.
    ItemRecord {
        /// The item's text.
        name: Name,
        /// The rows that select the item.
        script: Tables,
    }

    /// A further control: a menu, or a number in some bits of a register.
    ControlRecord {
        /// What the control is for.
        purpose: Purpose,
        /// The control's name in V4L2.
        name: Name,
        /// The items of a menu, which may have gaps.
        items: List<Option<ItemRecord>>,
        /// The adjacent bits that take a number.
        bits: Option<Poke>,
        /// The lowest and the highest value.
        limits: [u32; 2],
        /// The value after probe.
        default: u32,
    }

    /// One way to run the sensor.
    ModeRecord {
        /// The width and the height of the picture that the sensor sends.
        size: [u32; 2],
        /// The Bayer order without flips, or `None` for a monochrome picture.
        order: Option<Bayer>,
        /// The bits in a pixel.
        bits: u32,
        /// The corner and the size of the part of the array that is read.
        crop: [[u32; 2]; 2],
        /// The corner and the size of the part of the picture that a receiver should keep.
        active: [[u32; 2]; 2],
        /// The number of data lanes. `lanes`, `link_hz` and `clock_hz` are 0 for a scripted camera,
        /// which takes any.
        lanes: u32,
        /// The link frequency.
        link_hz: u32,
        /// The rate of the input clock.
        clock_hz: u32,
        /// The timing of lines and frames.
        timing: Timing,
        /// The rows that load the mode.
        setup: Tables,
        /// The rows that start the output.
        start: Tables,
        /// A register value that holds while the output runs, and not after a reset.
        witness: Option<Poke>,
        /// The rows that set the flips, indexed by vertical and then by horizontal flip.
        flips: [[Tables; 2]; 2],
        /// The media bus code of pixels that `order` and `bits` cannot describe, such as YUV.
        bus_code: Option<u32> => 2,
        /// The rows of embedded data in each frame.
        embedded_rows: u32 => 2,
    }

    /// The whole sensor.
    ChipRecord {
        /// The first word of the subdevice's name.
        name: Name,
        /// The maker: Sony, OmniVision, onsemi and Panasonic are 1 to 4.
        vendor: u32,
        /// The width of a register's address.
        address_width: AddressWidth,
        /// The registers have 16 bits, which must go in one message.
        has_words: bool,
        /// The default byte order of a value that spans registers.
        endian: Endian,
        /// The sensor takes several registers in one message.
        bursts: bool,
        /// The names of the supplies, in the order in which they come on.
        supplies: List<Name>,
        /// How long the sensor stays in reset, and how long it then takes to answer, in
        /// microseconds.
        waits_us: [u32; 2],
        /// The size of the pixel array.
        array: [u32; 2],
        /// How the chip is recognised. Without an ID, any chip that answers is accepted.
        id: Option<IdRecord>,
        /// The rows that stop the output.
        stop: Tables,
        /// The writes before and after each change of frame length, exposure or gain.
        bracket: [List<Poke>; 2],
        /// The group hold: the writes before and after such a change that make it take effect at
        /// once.
        hold: [List<Poke>; 2],
        /// The field of the frame length, in the sensor's counts of lines.
        frame_length: Option<FieldRecord>,
        /// The field of the exposure, in the sensor's counts of lines.
        exposure: Option<FieldRecord>,
        /// The exposure's field takes the frame length less the exposure.
        from_end: bool,
        /// The analogue and the digital stage.
        gain: [Option<AmplifierRecord>; 2],
        /// After how many frames the exposure takes effect, and after how many the gain.
        delays: [u32; 2],
        /// For the horizontal and the vertical flip: whether it changes the Bayer order, or `None`
        /// if the sensor lacks it.
        flips: [Option<bool>; 2],
        /// The test patterns. The first switches back to the real picture.
        patterns: List<ItemRecord>,
        /// The modes. The first that the board can carry is the default.
        modes: List<ModeRecord>,
        /// The microseconds to wait after each row that writes.
        pause_us: u32 => 2,
        /// The field of the line's length, in the sensor's counts of pixels.
        line_length: Option<FieldRecord> => 2,
        /// The field of the short exposure.
        short_exposure: Option<FieldRecord> => 2,
        /// The digital stage makes up what the analogue one's steps leave over.
        fills_steps: bool => 2,
        /// The level of a pixel without light, on a scale of 16 bits.
        black_level: Option<u16> => 2,
        /// The further controls.
        controls: List<ControlRecord> => 2,
    }
}

choices! {
    Bayer: Bayer::ALL;
    Purpose: [Purpose::Own, Purpose::Sync, Purpose::Strobe];
}

impl Stored for Law {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        match cursor.get::<[u32; 2]>()? {
            [0, n] => Some(Self::Linear(n)),
            [1, n] => Some(Self::Reciprocal(n)),
            [2, n] => Some(Self::Decibels(n)),
            _ => None,
        }
    }

    fn write(&self, out: &mut Writer<'_>) -> Option<()> {
        out.put(&match *self {
            Self::Linear(n) => [0, n],
            Self::Reciprocal(n) => [1, n],
            Self::Decibels(n) => [2, n],
        })
    }
}

layout!(Timing {
    pixel_rate, line_length, frame_length, slack, max_frame_length, fps, min_exposure, margin,
    step_bits, short_margin => 2, frame_step => 2, exposure_step => 2, max_line_length => 2,
    line_unit => 2
});

impl FieldRecord {
    /// Returns what the registers get for `number`, unless that does not fit them.
    pub fn encode(&self, number: u32) -> Option<u32> {
        let sum = number.checked_add_signed(self.offset as i32)?;
        let most = self.reg.max().checked_shr(self.shift)?;
        (sum <= most).then(|| sum.wrapping_shl(self.shift))
    }
}

impl AmplifierRecord {
    /// Returns the stage, with `steps` that the caller has collected.
    pub fn stage<S>(&self, steps: S) -> Stage<S> {
        Stage {
            law: self.law,
            max: self.max,
            precision: self.precision,
            steps,
        }
    }
}

impl ControlRecord {
    /// Returns the write that gives a number's bits `value`.
    pub fn poke(&self, value: u32) -> Option<Poke> {
        let bits = self.bits?;
        let value = value.wrapping_shl(bits.mask.trailing_zeros()) & bits.mask;
        Some(Poke { value, ..bits })
    }

    /// Returns the rows of each of a menu's items.
    pub fn scripts(self, file: &[u8]) -> impl Iterator<Item = Tables> + '_ {
        self.items.iter(file).flatten().map(|item| item.script)
    }
}

impl ChipRecord {
    /// Returns the registers of all that goes into a batch.
    pub fn batched<'a>(&'a self, file: &'a [u8]) -> impl Iterator<Item = Reg> + 'a {
        let gains = self
            .gain
            .iter()
            .flatten()
            .flat_map(|it| [it.fields, it.short_fields]);
        let timing = [
            self.line_length,
            self.frame_length,
            self.exposure,
            self.short_exposure,
        ];
        let fields = (timing.into_iter().flatten()).chain(gains.flat_map(|list| list.iter(file)));
        fields.map(|field| field.reg)
    }

    /// Returns the number for the exposure's field, from counts of lines.
    pub fn shutter(&self, exposure: u32, frame_length: u32) -> u32 {
        if self.from_end {
            frame_length.saturating_sub(exposure)
        } else {
            exposure
        }
    }
}
