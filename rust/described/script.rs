// SPDX-License-Identifier: GPL-2.0

//! Running a description's rows, in their order and with adjacent registers in one message.

use crate::{
    linux::delay::sleep,
    portable::{
        description::{rows, Row, Script},
        register::{Poke, Reg},
    },
    sen_core::Bus,
};
use kernel::{prelude::*, time::Delta};

fn poll(bus: &Bus, until: Poke, ms: u32) -> Result {
    // A chip that is starting up may not answer yet.
    for _ in 0..ms {
        if bus
            .read(until.reg)
            .is_ok_and(|value| value & until.mask == until.value)
        {
            return Ok(());
        }
        sleep(Delta::from_millis(1));
    }
    let (address, value) = (until.reg.address(), bus.read(until.reg)?);
    if value & until.mask == until.value {
        return Ok(());
    }
    dev_err!(
        bus.device(),
        "a poll has timed out: register {address:#06x} holds {value:#x}\n"
    );
    Err(ETIMEDOUT)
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
