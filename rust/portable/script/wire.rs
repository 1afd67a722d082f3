// SPDX-License-Identifier: GPL-2.0

//! Carrying out steps, on whatever bus the caller has.

use super::{Step, Write, MAX_BURST, PACE_US};
use crate::portable::backoff::{after, Millis};

/// An I2C bus.
pub trait Wire {
    /// Why a step failed.
    type Error;

    /// Sends `message` to the 7-bit `device`, and then reads `reply` unless that is empty.
    fn exchange(
        &mut self,
        device: u8,
        message: &mut [u8],
        reply: &mut [u8],
    ) -> Result<(), Self::Error>;

    /// Waits for at least `us` microseconds.
    fn pause(&mut self, us: u32);

    /// Returns the time, in milliseconds from any fixed moment.
    fn now(&self) -> Millis;

    /// Returns the error of a poll for `wanted` that has given up, and last read `value`.
    fn timed_out(&mut self, wanted: &Write, value: u16) -> Self::Error;
}

impl Write {
    /// Returns what the register holds.
    pub fn read_back<W: Wire>(&self, wire: &mut W) -> Result<u16, W::Error> {
        let (mut bytes, mut reply) = (self.message().0, [0; 2]);
        let register = bytes.get_mut(..self.access.register_bytes());
        let value = reply.get_mut(usize::from(self.access.max_value() == 0xff)..);
        wire.exchange(
            self.device,
            register.unwrap_or_default(),
            value.unwrap_or_default(),
        )?;
        Ok(u16::from_be_bytes(reply))
    }

    fn send<W: Wire>(&self, wire: &mut W) -> Result<(), W::Error> {
        let (bytes, length) = self.message();
        send(wire, self.device, bytes.get(..length).unwrap_or_default())
    }
}

fn send<W: Wire>(wire: &mut W, device: u8, bytes: &[u8]) -> Result<(), W::Error> {
    let mut copy = [0; MAX_BURST];
    let message = copy.get_mut(..bytes.len()).unwrap_or_default();
    (message.iter_mut().zip(bytes)).for_each(|(to, from)| *to = *from);
    wire.exchange(device, message, &mut [])?;
    wire.pause(PACE_US);
    Ok(())
}

impl Step {
    /// Carries it out.
    pub fn run<W: Wire>(&self, wire: &mut W) -> Result<(), W::Error> {
        match *self {
            Self::Write(write) => write.send(wire),
            Self::Burst(ref burst) => send(wire, burst.device, burst.bytes()),
            Self::Update { write, mask } => {
                let value = write.read_back(wire)? & !mask | write.value;
                Write { value, ..write }.send(wire)
            }
            Self::Poll { until, mask, ms } => {
                let deadline = after(wire.now(), ms);
                loop {
                    // A chip that is starting up may not answer yet.
                    let is_last = wire.now() > deadline;
                    match until.read_back(wire) {
                        Ok(value) if value & mask == until.value => return Ok(()),
                        Ok(value) if is_last => return Err(wire.timed_out(&until, value)),
                        Err(error) if wire.now() > deadline => return Err(error),
                        _ => (),
                    }
                    wire.pause(1000);
                }
            }
            Self::Delay { us } => {
                wire.pause(us);
                Ok(())
            }
        }
    }
}
