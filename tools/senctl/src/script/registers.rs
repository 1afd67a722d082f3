// SPDX-License-Identifier: GPL-2.0

//! What a script's writes leave in the registers of one chip.

use std::collections::BTreeMap;

use crate::portable::script::Step;

/// The last value of each register that was written, and its line.
#[derive(Default)]
pub struct Registers(BTreeMap<u16, (u8, u32)>);

/// A register, the bits of it that are written, and their value.
pub type Change = (u16, u8, u8);

/// Returns what a step does to a chip with 8-bit values.
pub fn changes(step: Step) -> Vec<Change> {
    let (register, bytes) = match (step, u16::MAX) {
        (Step::Write(write), mask) | (Step::Update { write, mask }, _) => {
            let bytes = mask
                .to_be_bytes()
                .into_iter()
                .zip(write.value.to_be_bytes());
            let skipped = usize::from(write.access.max_value() == 0xff);
            (write.register, Vec::from_iter(bytes.skip(skipped)))
        }
        (Step::Burst(burst), _) => match burst.bytes() {
            [high, low, values @ ..] => {
                let bytes = values.iter().map(|&value| (0xff, value));
                (u16::from_be_bytes([*high, *low]), bytes.collect())
            }
            _ => return Vec::new(),
        },
        _ => return Vec::new(),
    };
    let change = |(offset, (mask, value))| (register.wrapping_add(offset), mask, value);
    (0..).zip(bytes).map(change).collect()
}

impl Registers {
    /// Makes a change to a register that held `old`, and returns its new value.
    pub fn store(&mut self, (register, mask, bits): Change, old: u8, line: u32) -> u8 {
        let value = old & !mask | bits;
        self.0.insert(register, (value, line));
        value
    }

    pub fn get(&self, register: u16) -> Option<u8> {
        self.0.get(&register).map(|&(value, _)| value)
    }

    /// Returns the line that last wrote `register`, or 0.
    pub fn line(&self, register: u16) -> u32 {
        self.0.get(&register).map_or(0, |&(_, line)| line)
    }

    pub fn written(&self) -> impl Iterator<Item = u16> + '_ {
        self.0.keys().copied()
    }
}
