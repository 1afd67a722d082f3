// SPDX-License-Identifier: GPL-2.0

//! Running a description's rows, in their order and with adjacent registers in one message.

use crate::{
    linux::delay::{now_ms, sleep},
    portable::{
        backoff::after,
        description::{rows, Row, Script},
        register::{Poke, Reg},
    },
    sen_core::{log::Level, Bus},
};
use kernel::{prelude::*, time::Delta};

fn poll(bus: &Bus, until: Poke, ms: u32) -> Result {
    let deadline = after(now_ms(), ms);
    loop {
        // A chip that is starting up may not answer yet.
        let is_last = now_ms() > deadline;
        match bus.read(until.reg) {
            Ok(value) if value & until.mask == until.value => return Ok(()),
            Ok(value) if is_last => {
                let address = until.reg.address();
                Level::Error.log(
                    bus.device(),
                    fmt!("a poll has timed out: register {address:#06x} holds {value:#x}"),
                );
                return Err(ETIMEDOUT);
            }
            Err(error) if now_ms() > deadline => return Err(error),
            _ => sleep(Delta::from_millis(1)),
        }
    }
}

/// Stops at the first row that fails.
pub(super) fn run(bus: &Bus, file: &[u8], script: Script) -> Result {
    let mut rows = rows(file, script).peekable();
    loop {
        let runs =
            core::iter::from_fn(|| match rows.next_if(|row| matches!(row, Row::Run(..)))? {
                Row::Run(first, bytes) => Some((first..=u16::MAX).zip(bytes.iter().copied())),
                _ => None,
            });
        bus.write_all(runs.flatten())?;
        match rows.next() {
            Some(Row::Poke(poke)) => bus.write(poke.reg, poke.apply(|reg| bus.read(reg))?)?,
            Some(Row::Poll(until, ms)) => poll(bus, until, ms)?,
            Some(Row::Wait(us)) => sleep(Delta::from_micros(us.into())),
            Some(Row::Run(..)) | None => return Ok(()),
        }
    }
}

/// Returns a register that the chip is sure to have.
pub(super) fn first_register(file: &[u8], script: Script) -> Option<Reg> {
    rows(file, script).find_map(|row| match row {
        Row::Run(first, _) => Some(Reg::byte(first)),
        Row::Poke(poke) | Row::Poll(poke, _) => Some(poke.reg),
        Row::Wait(_) => None,
    })
}
