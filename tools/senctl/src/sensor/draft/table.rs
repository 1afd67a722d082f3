// SPDX-License-Identifier: GPL-2.0

//! A vendor's table as the rows of a description.

use std::collections::BTreeMap;

use vendor_files::{Facts, Loaded};

use super::document::DraftRow;
use crate::{
    portable::{
        register::Reg,
        script::{Step, Write},
    },
    report::Remark,
};

/// The stream register of MIPI CCS, which most makers follow.
const MODE_SELECT: u16 = 0x0100;
/// That of Sony's sensors for cameras that are not in phones. It is 1 in standby.
const STANDBY: u16 = 0x3000;
/// That of onsemi's, and the bit in it.
const RESET_REGISTER: (u16, u16) = (0x301a, 1 << 2);

fn value(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |all, &byte| (all << 8) | u32::from(byte))
}

impl DraftRow {
    /// Returns the register and the value of a write of one or two bytes.
    fn write(&self) -> Option<(u16, u32)> {
        match self {
            Self::Bytes(register, bytes) if bytes.len() <= 2 => Some((*register, value(bytes))),
            _ => None,
        }
    }
}

pub struct Table {
    /// As in the vendor's file.
    pub name: String,
    pub rows: Vec<DraftRow>,
    pub facts: Facts,
    /// The devices that it speaks to.
    pub devices: Vec<u8>,
    /// How many of its writes have each pair of widths, in bytes.
    pub widths: BTreeMap<[usize; 2], usize>,
    /// The first row after the vendor's mark for exposure and the like.
    after_settings: Option<usize>,
    pub warnings: Vec<Remark>,
}

impl Table {
    /// `register_bytes` tells how a message that is not known to be a write starts.
    pub fn new(
        name: &str,
        loaded: Loaded,
        register_bytes: Option<usize>,
    ) -> Result<Self, (u32, String)> {
        let Loaded {
            rows: steps,
            facts,
            warnings,
        } = loaded;
        let mut widths = BTreeMap::new();
        for (_, step) in &steps {
            if let Step::Write(Write { access, .. })
            | Step::Update {
                write: Write { access, .. },
                ..
            } = step
            {
                let value_bytes = if access.max_value() > 0xff { 2 } else { 1 };
                *widths
                    .entry([access.register_bytes(), value_bytes])
                    .or_default() += 1;
            }
        }
        let register_bytes = register_bytes
            .or(widths.keys().next_back().map(|it| it[0]))
            .unwrap_or(2);
        let bytes = |line, message: &[u8]| match message.split_at_checked(register_bytes) {
            Some((register, data)) if !data.is_empty() => {
                Ok(DraftRow::Bytes(value(register) as u16, data.into()))
            }
            _ => Err((line, "this message writes no register".to_string())),
        };
        let row = |&(line, step): &(u32, Step)| match step {
            Step::Write(write) if write.access.register_bytes() != register_bytes => Err((
                line,
                "this register's address has another width than the sensor's".into(),
            )),
            Step::Write(write) => bytes(line, &write.message().0[..write.message().1]),
            Step::Burst(burst) => bytes(line, burst.bytes()),
            Step::Update { write, mask } => Ok(DraftRow::Masked(write.poke(mask), None)),
            Step::Poll { until, mask, ms } => Ok(DraftRow::Masked(until.poke(mask), Some(ms))),
            Step::Delay { us } => Ok(DraftRow::Wait(us)),
        };
        let mut devices = Vec::from_iter(steps.iter().filter_map(|(_, step)| step.device()));
        devices.sort();
        devices.dedup();
        Ok(Self {
            name: name.into(),
            rows: steps.iter().map(row).collect::<Result<_, _>>()?,
            after_settings: facts
                .settings_at
                .and_then(|mark| steps.iter().position(|(line, _)| *line > mark)),
            facts,
            devices,
            widths,
            warnings,
        })
    }

    /// Returns the place of the last write to `register`, if that is one that `starts`.
    fn last(&self, register: u16, starts: impl Fn(u32) -> bool) -> Option<usize> {
        let writes = self
            .rows
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(place, row)| Some((place, row.write()?)));
        let (place, (_, value)) = writes.into_iter().find(|(_, write)| write.0 == register)?;
        starts(value).then_some(place)
    }

    /// Cuts off the rows from the one that starts the output, which is `switch` if that is known.
    pub fn take_start(&mut self, switch: Option<(u16, u32)>) -> Vec<DraftRow> {
        let has = |wanted| self.rows.iter().any(|row| row.write() == Some(wanted));
        let known = switch.and_then(|(register, on)| self.last(register, |value| value == on));
        let guessed = || {
            let (onsemi, bit) = RESET_REGISTER;
            let has_words = self.widths.contains_key(&[2, 2]) && !self.widths.contains_key(&[2, 1]);
            (self.last(MODE_SELECT, |value| value != 0))
                .or_else(|| {
                    self.last(STANDBY, |value| value == 0)
                        .filter(|_| has((STANDBY, 1)))
                })
                .or_else(|| {
                    self.last(onsemi, |value| value & u32::from(bit) != 0)
                        .filter(|_| has_words)
                })
        };
        let place = known.or_else(guessed).or(self.after_settings);
        place
            .map(|place| self.rows.split_off(place))
            .unwrap_or_default()
    }

    /// Returns writes that undo `start`, if its first row is a stream register that is known.
    pub fn stop(start: &[DraftRow]) -> Vec<DraftRow> {
        let Some(DraftRow::Bytes(register, on)) = start.first() else {
            return Vec::new();
        };
        let (onsemi, bit) = RESET_REGISTER;
        let off = match (*register, &on[..]) {
            (MODE_SELECT, _) => vec![0; on.len()],
            (STANDBY, [0]) => vec![1],
            (_, [_, _]) if *register == onsemi => (value(on) as u16 & !bit).to_be_bytes().into(),
            _ => return Vec::new(),
        };
        vec![DraftRow::Bytes(*register, off)]
    }
}

/// Returns what `reg` holds after the `tables`, if they write all of it.
pub fn last_value<'a>(tables: impl Iterator<Item = &'a Table>, reg: Reg) -> Option<u32> {
    let mut all = BTreeMap::new();
    for row in tables.flat_map(|table| &table.rows) {
        if let DraftRow::Bytes(first, bytes) = row {
            all.extend((*first..=u16::MAX).zip(bytes.iter().copied()));
        }
    }
    let addresses = (reg.address()..=u16::MAX).take(reg.width());
    let bytes: Option<Vec<_>> = addresses
        .map(|address| all.get(&address).copied())
        .collect();
    Some(reg.decode(&bytes?))
}
