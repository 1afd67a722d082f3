// SPDX-License-Identifier: GPL-2.0

//! A vendor's table as the rows of a description.

use std::collections::BTreeMap;

use crate::{
    portable::{
        register::Reg,
        script::{Step, Write},
    },
    report::Remark,
};
use vendor_files::{DraftRow, Facts, Loaded};

fn value(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |all, &byte| (all << 8) | u32::from(byte))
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

            facts,
            devices,
            widths,
            warnings,
        })
    }

    /// Cuts off the rows from the one that starts the output, which is `switch` if that is known.
    pub fn take_start(&mut self, switch: Option<(u16, u32)>) -> Vec<DraftRow> {
        let place = DraftRow::find_start(self.rows.iter(), switch);
        self.rows.split_off(place.unwrap_or(self.rows.len()))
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
