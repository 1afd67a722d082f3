// SPDX-License-Identifier: GPL-2.0

//! The records of the file. Each holds its fields in the order in which they stand here.

use super::{
    cursor::{Cursor, List, Record},
    rows::Script,
};
use crate::portable::{
    bayer::Bayer,
    burst::AddressWidth,
    gain::{Law, Stage},
    name::Name,
    register::{Endian, Poke, Reg},
    timing::Timing,
};

macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name { $($(#[$about])* pub $field: $type),* }

        impl Record for $name {
            #[inline(never)]
            fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
                Some(Self { $($field: cursor.get()?),* })
            }
        }
    )*};
}

records! {
    /// How a number goes into registers.
    Field {
        /// Where it goes.
        reg: Reg,
        /// What is added to it first, in two's complement.
        offset: u32,
        /// By how many bits the sum is shifted up.
        shift: u32,
    }

    /// How the chip is recognised.
    Id {
        /// The register that holds the ID.
        reg: Reg,
        /// The bits of it that count.
        mask: u32,
        /// What they may be.
        values: List<u32>,
        /// What runs before the read and after it.
        around: [Script; 2],
    }

    /// One stage of gain.
    Amplifier {
        /// As in [`Stage`].
        law: Law,
        /// As in [`Stage`].
        max: u32,
        /// As in [`Stage`].
        precision: u32,
        /// As in [`Stage`].
        steps: List<u32>,
        /// Where the code goes. With steps, there is one for each column of `values` instead.
        fields: List<Field>,
        /// A row for each step.
        values: List<u32>,
    }

    /// A test pattern.
    Pattern {
        /// Its item in the menu.
        name: Name,
        /// What switches to it.
        script: Script,
    }

    /// One way to run the sensor.
    Mode {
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
        /// The data lanes.
        lanes: u32,
        /// The link frequency.
        link_hz: u32,
        /// The input clock's.
        clock_hz: u32,
        /// Its lines and frames.
        timing: Timing,
        /// What loads it.
        setup: Script,
        /// What then starts the output.
        start: Script,
        /// What a register holds while the output runs, and not after a reset.
        witness: Option<Poke>,
        /// What sets the picture's direction, by vertical and then by horizontal flip.
        flips: [[Script; 2]; 2],
    }

    /// The whole sensor.
    Chip {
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
        id: Option<Id>,
        /// What stops the output.
        stop: Script,
        /// What is written before and after each change of frame length, exposure or gain.
        bracket: [List<Poke>; 2],
        /// What makes it take such changes at once, likewise.
        hold: [List<Poke>; 2],
        /// In the sensor's counts of lines.
        frame_length: Option<Field>,
        /// Likewise.
        exposure: Option<Field>,
        /// That register takes the frame length less the exposure.
        from_end: bool,
        /// The analogue and the digital stage.
        gain: [Option<Amplifier>; 2],
        /// After how many frames exposure shows, and gain.
        delays: [u32; 2],
        /// For the horizontal and the vertical flip if it has them: whether the Bayer order moves.
        flips: [Option<bool>; 2],
        /// The first is the picture itself.
        patterns: List<Pattern>,
        /// The first that the board can carry is the default.
        modes: List<Mode>,
    }
}

impl Record for AddressWidth {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        [Self::Bits8, Self::Bits16]
            .get(cursor.small::<usize>()?)
            .copied()
    }
}

impl Record for Bayer {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        Self::ALL.get(cursor.small::<usize>()?).copied()
    }
}

impl Record for Law {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        match cursor.get::<[u32; 2]>()? {
            [0, n] => Some(Self::Linear(n)),
            [1, n] => Some(Self::Reciprocal(n)),
            [2, n] => Some(Self::Decibels(n)),
            _ => None,
        }
    }
}

impl Record for Timing {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        Some(Self {
            pixel_rate: cursor.get()?,
            line_length: cursor.get()?,
            frame_length: cursor.get()?,
            slack: cursor.get()?,
            max_frame_length: cursor.get()?,
            fps: cursor.get()?,
            min_exposure: cursor.get()?,
            margin: cursor.get()?,
            short_margin: None,
            step_bits: cursor.small()?,
        })
    }
}

impl Field {
    /// Returns what the registers get for `number`, unless that does not fit them.
    pub fn encode(&self, number: u32) -> Option<u32> {
        let sum = number.checked_add_signed(self.offset as i32)?;
        let most = self.reg.max().checked_shr(self.shift)?;
        (sum <= most).then(|| sum.wrapping_shl(self.shift))
    }
}

impl Amplifier {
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

impl Chip {
    /// Returns the number for the exposure's field, from counts of lines.
    pub fn shutter(&self, exposure: u32, frame_length: u32) -> u32 {
        match self.from_end {
            true => frame_length.saturating_sub(exposure),
            false => exposure,
        }
    }
}
