// SPDX-License-Identifier: GPL-2.0

//! The ctl_sen core: the callback table as a trait, and all that chips have in common.
//!
//! ```text
//! V4L2 (camera) ─┐                                  ┌─► resources::bus, now
//!                ├─► channel ─► sensor ─► Driver ─► │
//! /proc (proc) ──┘                                  └─► vd, at the next frame start
//! ```
//!
//! A driver describes its chip with the types of `info`. `probe` connects these parts when a device
//! is probed. Only a raw sensor has `sensor` and `vd`.

mod borrowed;
pub(crate) mod camera;
mod channel;
mod failure;
mod info;
mod late;
pub(crate) mod log;
pub(crate) mod probe;
mod proc;
pub(crate) mod report;
pub(crate) mod resources;
mod running;
mod sensor;
pub(crate) mod supervision;
mod target;
mod vd;

pub(crate) use crate::portable::{
    bayer::Bayer,
    command::{Flip, Get, UserData},
};
pub(crate) use channel::{Channel, FormatWatcher, OutputState};
pub(crate) use failure::Cause;
pub(crate) use info::{
    attr::{self, Record},
    Amplifier, Bracket, Control, Delays, Few, Info, Items, Mode, Pixel, PowerInfo, SensorInfo,
    Setup, WireInfo,
};
pub(crate) use probe::SubdevOps;
pub(crate) use report::Report;
pub(crate) use resources::{Bell, Bus, Power, Resources, Site, Watch, Watcher};
pub(crate) use running::{i2c_driver, register_chip, Running};
pub(crate) use target::Target;

use crate::portable::{
    gain::Gain,
    register::{Batch, BatchError, Poke, Reg},
};
use kernel::prelude::*;

/// A chip's callback table, under the vendor's names.
///
/// The core serialises the calls and keeps the state rules: every entry but `open`,
/// `close` and `get_cfg` finds the chip powered. An entry that a chip lacks answers
/// `EOPNOTSUPP`.
pub(crate) trait Driver: Send + 'static {
    /// Creates the driver, and gets the resources that its chip needs.
    ///
    /// The chip has no power yet.
    fn new(site: &Site<'_>) -> Result<(Self, Resources)>
    where
        Self: Sized;

    /// Adjusts `setup` to an input clock other than its mode's. Returns `None` if the mode cannot
    /// run from that clock.
    fn retime(&self, _setup: Setup, _clock_hz: u32) -> Option<Setup> {
        None
    }

    /// Switches the chip on or off. Runtime PM calls this at any time, without the channel's lock.
    fn pwr_ctrl(power: &Power, on: bool) -> Result
    where
        Self: Sized,
    {
        power.sequence(on)
    }

    /// Tells whether something is plugged into the chip.
    fn det_plug_in(&mut self, _bus: &Bus) -> Result<bool> {
        Err(EOPNOTSUPP)
    }

    /// Prepares for use. The chip may have no power.
    fn open(&mut self) -> Result {
        Ok(())
    }

    /// Undoes `open`.
    fn close(&mut self) -> Result {
        Ok(())
    }

    /// Stops the output, and keeps the registers.
    fn sleep(&mut self, _bus: &Bus) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Starts the output, after `chgmode` or `sleep`. A chip without modes does its
    /// whole set-up here.
    fn wakeup(&mut self, _bus: &Bus) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Names the registers whose values show whether the chip has lost its power or restarted.
    fn witnesses(&self) -> Witnesses {
        Witnesses::default()
    }

    /// Tells whether the register of `witness` still holds its value.
    fn holds(&mut self, bus: &Bus, witness: Poke) -> Result<bool> {
        Ok(self.read(bus, witness.reg)? & witness.mask == witness.value)
    }

    /// Writes a register for the user.
    fn write(&mut self, bus: &Bus, reg: Reg, value: u32) -> Result {
        bus.write(reg, value)
    }

    /// Reads a register for the user.
    fn read(&mut self, bus: &Bus, reg: Reg) -> Result<u32> {
        bus.read(reg)
    }

    /// Loads a mode, whatever the registers held before, and leaves the output stopped.
    fn chgmode(&mut self, _bus: &Bus, _setup: &Setup) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Encodes a frame rate, as the lines in a frame.
    ///
    /// The core calls this for a new mode or frame length. It has exposure and gain encoded again
    /// after any change, always within the mode's limits, and sends only the registers that differ,
    /// at the right time.
    fn chgfps(&mut self, _batch: &mut Batch, _frame_length: u32) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Encodes the length of a line, as what the sensor counts for it.
    ///
    /// `chgmode` sets the mode's own. The core calls this only if the mode has a longer one too.
    fn set_line_length(&mut self, _batch: &mut Batch, _counts: u32) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Encodes `SET_EXPT`: the lines of each exposure of a frame, the long one first.
    fn set_expt(&mut self, _batch: &mut Batch, _lines: &[u32], _frame_length: u32) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Encodes `SET_GAIN`: the gain of each exposure of a frame, the long one first.
    fn set_gain(&mut self, _batch: &mut Batch, _gains: &[Gain]) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Writes a setting that is tied to no frame. The core calls it after `chgmode`, and for a
    /// change.
    fn set_cfg(&mut self, _bus: &Bus, _set: Set<'_>) -> Result {
        Err(EOPNOTSUPP)
    }

    /// Returns a record, for the mode with index `mode` if it is about one.
    ///
    /// After `EOPNOTSUPP` the core derives what it can from the [`Info`]. Only
    /// `Temp`, `PlugInfo`, `ProbeSen` and `User` find the chip powered.
    fn get_cfg(&mut self, _bus: &Bus, _get: Get, _mode: usize) -> Result<Record> {
        Err(EOPNOTSUPP)
    }

    /// Adds the chip's own sections to `dbg ID 0x1` and `VIDIOC_LOG_STATUS`.
    ///
    /// Only a chip that is always on can count on power.
    fn dump(&mut self, _bus: &Bus, _out: &mut Report) -> Result {
        Ok(())
    }
}

/// Register values that a reset takes away, so that reading them back detects one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Witnesses {
    /// Values that `chgmode` writes. One of its very first writes reveals a reset at any later
    /// moment.
    pub(crate) mode: [Option<Poke>; 2],
    /// A value that holds while the output runs.
    pub(crate) output: Option<Poke>,
}

/// A setting that is tied to no frame.
#[derive(Clone, Copy)]
pub(crate) enum Set<'a> {
    /// `FLIP_TYPE`, with the mode that it applies to.
    FlipType(Flip, &'a Mode),
    /// An index into [`SensorInfo::test_patterns`], if that is not empty.
    TestPattern(u32),
    /// An index into [`SensorInfo::controls`], and that control's value.
    #[allow(dead_code, reason = "only a description has such controls")]
    Control(usize, u32),
    /// `USER_DEFINE1` to `5`.
    #[allow(dead_code, reason = "no chip here has a setting of its own")]
    User(u8, UserData),
}

impl From<BatchError> for Error {
    fn from(error: BatchError) -> Self {
        match error {
            BatchError::Range => ERANGE,
            BatchError::Full => ENOSPC,
        }
    }
}
