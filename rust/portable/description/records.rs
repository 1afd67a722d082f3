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
    gain::{Law, Stage},
    name::Name,
    register::{Endian, Poke, Reg},
    timing::Timing,
};

/// Stores the fields of `$name` in the order given. Those after the `;` are not in the file.
macro_rules! layout {
    ($name:ident { $($field:ident $(=> $since:literal)?),* $(; $other:ident: $value:expr)? }) => {
        impl Stored for $name {
            #[inline(never)] // Nested records would share one large stack frame.
            fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
                Some(Self { $($field: layout!(@read cursor $($since)?)?,)* $($other: $value)? })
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
        /// Where it goes.
        reg: Reg,
        /// What is added to it first, in two's complement.
        offset: u32,
        /// By how many bits the sum is shifted up.
        shift: u32,
    }

    /// How the chip is recognised.
    IdRecord {
        /// The register that holds the ID.
        reg: Reg,
        /// The bits of it that count.
        mask: u32,
        /// What they may be.
        values: List<u32>,
        /// What runs before the read and after it.
        around: [Tables; 2],
    }

    /// One stage of gain.
    AmplifierRecord {
        /// As in [`Stage`].
        law: Law,
        /// As in [`Stage`].
        max: u32,
        /// As in [`Stage`].
        precision: u32,
        /// As in [`Stage`].
        steps: List<u32>,
        /// Where the code goes. With steps, there is one for each column of `values` instead.
        fields: List<FieldRecord>,
        /// A row for each step.
        values: List<u32>,
    }

    /// A test pattern.
    PatternRecord {
        /// Its item in the menu.
        name: Name,
        /// What switches to it.
        script: Tables,
    }

    /// One way to run the sensor.
    ModeRecord {
        /// The width and the height that it sends.
        size: [u32; 2],
        /// Of the unflipped picture, unless that is monochrome.
        order: Option<Bayer>,
        /// Of a pixel.
        bits: u32,
        /// The corner and the size of what it reads of the array.
        crop: [[u32; 2]; 2],
        /// Those of what a receiver should keep.
        active: [[u32; 2]; 2],
        /// The data lanes. This and the next two are 0 for a scripted camera, which takes any.
        lanes: u32,
        /// The link frequency.
        link_hz: u32,
        /// The input clock's.
        clock_hz: u32,
        /// Its lines and frames.
        timing: Timing,
        /// What loads it.
        setup: Tables,
        /// What then starts the output.
        start: Tables,
        /// What a register holds while the output runs, and not after a reset.
        witness: Option<Poke>,
        /// What sets the picture's direction, by vertical and then by horizontal flip.
        flips: [[Tables; 2]; 2],
        /// The media bus code of pixels that `order` and `bits` cannot describe, such as YUV.
        bus_code: Option<u32> => 2,
        /// The rows of embedded data in each frame.
        embedded_rows: u32 => 2,
    }

    /// The whole sensor.
    ChipRecord {
        /// The first word of its subdevice's name.
        name: Name,
        /// Sony, OmniVision, onsemi and Panasonic are 1 to 4.
        vendor: u32,
        /// Of a register's address.
        address_width: AddressWidth,
        /// Its registers have 16 bits, which must go in one message.
        has_words: bool,
        /// Of a value that spans registers, where nothing else is said.
        endian: Endian,
        /// It takes several registers in one message.
        bursts: bool,
        /// In the order in which they come on.
        supplies: List<Name>,
        /// How long it stays in reset, and how long after that it answers, in microseconds.
        waits_us: [u32; 2],
        /// The size of its pixel array.
        array: [u32; 2],
        /// Without one, an answer has to do.
        id: Option<IdRecord>,
        /// What stops the output.
        stop: Tables,
        /// What is written before and after each change of frame length, exposure or gain.
        bracket: [List<Poke>; 2],
        /// What makes it take such changes at once, likewise.
        hold: [List<Poke>; 2],
        /// In the sensor's counts of lines.
        frame_length: Option<FieldRecord>,
        /// Likewise.
        exposure: Option<FieldRecord>,
        /// That register takes the frame length less the exposure.
        from_end: bool,
        /// The analogue and the digital stage.
        gain: [Option<AmplifierRecord>; 2],
        /// After how many frames exposure shows, and gain.
        delays: [u32; 2],
        /// For the horizontal and the vertical flip if it has them: whether the Bayer order moves.
        flips: [Option<bool>; 2],
        /// The first is the picture itself.
        patterns: List<PatternRecord>,
        /// The first that the board can carry is the default.
        modes: List<ModeRecord>,
        /// The microseconds to wait after each row that writes.
        pause_us: u32 => 2,
    }
}

choices! {
    Bayer: Bayer::ALL;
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
    step_bits;
    short_margin: None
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

impl ChipRecord {
    /// Returns the number for the exposure's field, from counts of lines.
    pub fn shutter(&self, exposure: u32, frame_length: u32) -> u32 {
        if self.from_end {
            frame_length.saturating_sub(exposure)
        } else {
            exposure
        }
    }
}
