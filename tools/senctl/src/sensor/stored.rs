// SPDX-License-Identifier: GPL-2.0

//! A chip that only stores values, on which a compiled description can run.

use vendor_files::{DraftRow, Registers};

use crate::portable::{
    burst::AddressWidth,
    description::{rows, CheckedFile, FieldRecord, Tables},
    register::{Poke, Reg},
    row::Row,
};

pub struct StoringChip<'a> {
    pub registers: Registers,
    description: CheckedFile<'a>,
}

impl<'a> StoringChip<'a> {
    pub fn new(description: CheckedFile<'a>) -> Self {
        Self {
            registers: Registers::default(),
            description,
        }
    }

    fn write(&mut self, row: DraftRow) {
        let is_short = self.description.chip.address_width == AddressWidth::Bits8;
        row.apply(&mut self.registers, if is_short { 1 } else { 2 });
    }

    pub fn poke(&mut self, poke: Poke) {
        self.write(DraftRow::Masked(poke, None));
    }

    pub fn put(&mut self, field: FieldRecord, number: u32) {
        field
            .encode(number)
            .into_iter()
            .for_each(|it| self.poke(Poke::new(field.reg, it)));
    }

    pub fn run(&mut self, tables: Tables) {
        for row in rows(self.description.file, tables) {
            match row {
                Row::Run(first, bytes) => self.write(DraftRow::Bytes(first, bytes.into())),
                Row::Poke(poke) => self.poke(poke),
                _ => (),
            }
        }
    }

    /// Returns what `reg` holds, if all of it has been written.
    pub fn read(&self, reg: Reg) -> Option<u32> {
        let byte = |at| {
            Some(
                self.registers
                    .get(self.registers.key(reg.address()).plus(at)),
            )
            .filter(|it| it.is_whole())
        };
        let bytes: Option<Vec<_>> = (0..reg.width()).map(|at| Some(byte(at)?.value)).collect();
        Some(reg.decode(&bytes?))
    }
}
