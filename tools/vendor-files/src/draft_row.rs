// SPDX-License-Identifier: GPL-2.0

//! The rows of a description's draft, and the stream registers that are known among them.

use portable::register::{Poke, Reg};

use crate::registers::{Byte, Registers};

/// The stream register of MIPI CCS, which most makers follow.
const MODE_SELECT: u16 = 0x0100;
/// That of Sony's sensors for cameras that are not in phones. It is 1 in standby.
const STANDBY: u16 = 0x3000;
/// That of onsemi's, and the bit in it.
const RESET_REGISTER: (u16, u16) = (0x301a, 1 << 2);

/// A row of a draft.
#[derive(Clone, PartialEq)]
pub enum DraftRow {
    /// A register, and the bytes from it up.
    Bytes(u16, Vec<u8>),
    /// A masked write, or a poll of so many milliseconds.
    Masked(Poke, Option<u32>),
    Wait(u32),
}

impl DraftRow {
    /// Returns the rows that write the known bits of `data` from `first` on, or poll for them.
    pub fn of(first: u16, data: &[Byte], poll_ms: Option<u32>) -> Vec<Self> {
        if poll_ms.is_none() && data.iter().all(|it| it.is_whole()) {
            return vec![Self::Bytes(first, data.iter().map(|it| it.value).collect())];
        }
        let parts = (first..=u16::MAX).step_by(4).zip(data.chunks(4));
        let pokes = parts.map(|(address, part)| {
            let join =
                |f: fn(&Byte) -> u8| part.iter().fold(0, |all, it| (all << 8) | u32::from(f(it)));
            Poke {
                reg: Reg::be(address, part.len() as u8),
                mask: join(|it| it.known),
                value: join(|it| it.value),
            }
        });
        pokes
            .filter(|it| it.mask != 0)
            .map(|it| Self::Masked(it, poll_ms))
            .collect()
    }

    /// Returns each register that it writes, with the bits.
    pub fn bytes(&self) -> Vec<(u16, Byte)> {
        match self {
            Self::Bytes(first, bytes) => (*first..=u16::MAX)
                .zip(bytes.iter().map(|&it| Byte::whole(it)))
                .collect(),
            Self::Masked(poke, None) => {
                let [values, masks] = [poke.value, poke.mask]
                    .map(|it| poke.reg.with(it).into_iter().flat_map(|it| it.bytes()));
                values
                    .zip(masks)
                    .map(|((address, value), (_, known))| (address, Byte { value, known }))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Writes it to a chip whose addresses have `address_bytes`.
    pub fn apply(&self, chip: &mut Registers, address_bytes: usize) {
        self.bytes()
            .into_iter()
            .for_each(|(address, byte)| chip.write(address_bytes, address, byte));
    }

    /// Returns the register and the value of a write of one or two bytes.
    fn write(&self) -> Option<(u16, u32)> {
        match self {
            Self::Bytes(register, bytes) if bytes.len() <= 2 => {
                Some((*register, Reg::be(0, bytes.len() as u8).decode(bytes)))
            }
            _ => None,
        }
    }

    /// Returns the place of the row that starts the output, which is `switch` if that is known.
    pub fn find_start<'a>(
        rows: impl Iterator<Item = &'a Self> + Clone,
        switch: Option<(u16, u32)>,
    ) -> Option<usize> {
        let last = |register| {
            let writes = rows
                .clone()
                .enumerate()
                .filter_map(|(place, row)| Some((place, row, row.write()?)));
            writes.filter(|it| it.2 .0 == register).last()
        };
        let stated = switch.and_then(|switch| last(switch.0).filter(|it| it.2 == switch));
        let has_standby = rows.clone().any(|row| row.write() == Some((STANDBY, 1)));
        let known = [MODE_SELECT, STANDBY, RESET_REGISTER.0]
            .into_iter()
            .filter(|&it| it != STANDBY || has_standby);
        stated
            .or_else(|| known.filter_map(last).find(|it| it.1.undone().is_some()))
            .map(|it| it.0)
    }

    /// Returns the write that undoes this one, if it starts the output by a register that is known.
    pub fn undone(&self) -> Option<Self> {
        let (Self::Bytes(register, on), (onsemi, bit)) = (self, RESET_REGISTER) else {
            return None;
        };
        let off = match (*register, &on[..], self.write()?.1 as u16) {
            (MODE_SELECT, _, 1..) => vec![0; on.len()],
            (STANDBY, [0], _) => vec![1],
            (_, [_, _], word) if *register == onsemi && word & bit != 0 => {
                (word & !bit).to_be_bytes().into()
            }
            _ => return None,
        };
        Some(Self::Bytes(*register, off))
    }
}
