// SPDX-License-Identifier: GPL-2.0

//! The rows of descriptions and of register scripts, and carrying them out on any bus.

use core::iter;

use super::{
    backoff::{after, Millis},
    register::{Poke, Reg},
};

/// The most bytes of a [`Row::Message`].
pub const MAX_MESSAGE: usize = 64;

/// One step in setting a chip up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row<'a> {
    /// Bytes for the registers from this address up.
    Run(u16, &'a [u8]),
    /// A write that may keep some bits.
    Poke(Poke),
    /// Bytes that are sent as they are.
    Message(&'a [u8]),
    /// A wait of up to this many milliseconds, until some bits have a value.
    Poll(Poke, u32),
    /// A pause of this many microseconds.
    Wait(u32),
}

/// Register access to one chip, on any bus.
pub trait Wire {
    /// Why a row failed.
    type Error;

    /// Reads a value.
    fn read(&mut self, reg: Reg) -> Result<u32, Self::Error>;

    /// Writes a value.
    fn write(&mut self, reg: Reg, value: u32) -> Result<(), Self::Error>;

    /// Writes bytes to their addresses, in order.
    fn write_all(
        &mut self,
        writes: &mut dyn Iterator<Item = (u16, u8)>,
    ) -> Result<(), Self::Error> {
        for (address, byte) in writes {
            self.write(Reg::byte(address), byte.into())?;
        }
        Ok(())
    }

    /// Sends one message.
    fn send(&mut self, message: &mut [u8]) -> Result<(), Self::Error>;

    /// Waits for at least `us` microseconds.
    fn pause(&mut self, us: u32);

    /// Returns the time, in milliseconds from any fixed moment.
    fn now(&self) -> Millis;

    /// Returns the error of a poll of `reg` that has given up, and last read `value`.
    fn timed_out(&mut self, reg: Reg, value: u32) -> Self::Error;
}

fn poll<W: Wire>(wire: &mut W, until: Poke, ms: u32) -> Result<(), W::Error> {
    let deadline = after(wire.now(), ms);
    loop {
        let is_last = wire.now() > deadline;
        match wire.read(until.reg) {
            Ok(value) if value & until.mask == until.value => return Ok(()),
            Ok(value) if is_last => return Err(wire.timed_out(until.reg, value)),
            // Until the deadline, a chip that is starting up need not answer.
            Err(error) if wire.now() > deadline => return Err(error),
            _ => wire.pause(1000),
        }
    }
}

/// Carries out `rows` with a pause of `pause_us` after each row that writes, up to the first that
/// fails.
///
/// Without a pause, successive runs go to the wire together, so that it can join them into bursts.
pub fn run<'a, W: Wire>(
    wire: &mut W,
    rows: impl IntoIterator<Item = Row<'a>>,
    pause_us: u32,
) -> Result<(), W::Error> {
    let mut rows = rows.into_iter().peekable();
    while let Some(row) = rows.next() {
        match row {
            Row::Run(first, bytes) => {
                let joins = |row: &Row<'_>| pause_us == 0 && matches!(row, Row::Run(..));
                let others = iter::from_fn(|| match rows.next_if(joins)? {
                    Row::Run(first, bytes) => Some((first, bytes)),
                    _ => None,
                });
                let runs = iter::once((first, bytes)).chain(others);
                let mut writes =
                    runs.flat_map(|(first, bytes)| (first..=u16::MAX).zip(bytes.iter().copied()));
                wire.write_all(&mut writes)?;
            }
            Row::Poke(poke) => {
                let value = poke.apply(|reg| wire.read(reg))?;
                wire.write(poke.reg, value)?;
            }
            Row::Message(bytes) => {
                let mut copy = [0; MAX_MESSAGE];
                (copy.iter_mut().zip(bytes)).for_each(|(to, from)| *to = *from);
                wire.send(copy.get_mut(..bytes.len()).unwrap_or_default())?;
            }
            Row::Poll(until, ms) => poll(wire, until, ms)?,
            Row::Wait(us) => wire.pause(us),
        }
        if pause_us > 0 && !matches!(row, Row::Poll(..) | Row::Wait(_)) {
            wire.pause(pause_us);
        }
    }
    Ok(())
}
