// SPDX-License-Identifier: GPL-2.0

//! Loading a register script, and running it on the camera's bus.

use crate::{
    linux::delay::{now_ms, sleep},
    portable::script::{Script, Step, Wire, Write},
    sen_core::{log::Level, Board, Bus, Cause},
};
use core::fmt::Arguments;
use kernel::{firmware::Firmware, prelude::*, time::Delta};

/// A script that has been checked.
pub(super) struct Rows {
    /// It is kept as text, as each step would take the room of the longest burst.
    text: KVVec<u8>,
    /// Its first write to a whole register.
    pub(super) first: Option<Write>,
    /// Its last write, if that is to a whole register.
    pub(super) last: Option<Write>,
}

impl Rows {
    /// Loads the script `name`, which may speak to no device but the board's.
    pub(super) fn load(board: &Board, name: &CStr) -> Result<Self> {
        let (dev, own) = (board.device(), board.bus.client().address());
        let refuse = |line, why: Arguments<'_>| match line {
            0 => Cause::Firmware.fail(dev, EINVAL, fmt!("{name}: {why}")),
            _ => Cause::Firmware.fail(dev, EINVAL, fmt!("{name}:{line}: {why}")),
        };
        let file = Firmware::request_nowarn(name, dev).map_err(|error| {
            Cause::Firmware.fail(dev, error, fmt!("cannot load the firmware file {name}"))
        })?;
        let script = Script::check(file.data()).map_err(|e| refuse(e.line, format_args!("{e}")))?;

        let (mut first, mut last) = (None, None);
        for (line, step) in script.steps() {
            if let Some(other) = step.device().map(u16::from).filter(|&it| it != own) {
                let (theirs, ours) = (other << 1, own << 1);
                return Err(refuse(
                    line,
                    fmt!("writes to {theirs:#04x}, but this is {ours:#04x}"),
                ));
            }
            match step {
                Step::Write(write) => (first, last) = (first.or(Some(write)), Some(write)),
                Step::Burst(_) | Step::Update { .. } => last = None,
                Step::Poll { .. } | Step::Delay { .. } => (),
            }
        }
        let mut text = KVVec::new();
        text.extend_from_slice(file.data(), GFP_KERNEL)?;
        Ok(Self { text, first, last })
    }

    /// Stops at the first step that fails.
    pub(super) fn run(&self, mut bus: &Bus) -> Result {
        let script = Script::check(&self.text).map_err(|_| EINVAL)?;
        script.steps().try_for_each(|(_, step)| step.run(&mut bus))
    }
}

/// Reads the register of `write`, and tells whether it has that value.
pub(super) fn holds(mut bus: &Bus, write: &Write) -> Result<bool> {
    Ok(write.read_back(&mut bus)? == write.value)
}

impl Wire for &Bus {
    type Error = Error;

    fn exchange(&mut self, _own: u8, message: &mut [u8], reply: &mut [u8]) -> Result {
        Bus::exchange(self, message, reply)
    }

    fn pause(&mut self, us: u32) {
        sleep(Delta::from_micros(us.into()));
    }

    fn now(&self) -> u64 {
        now_ms()
    }

    fn timed_out(&mut self, wanted: &Write, value: u16) -> Error {
        let register = wanted.register;
        Level::Error.log(
            self.client().device(),
            fmt!("a script's poll has timed out: register {register:#06x} holds {value:#x}"),
        );
        ETIMEDOUT
    }
}
