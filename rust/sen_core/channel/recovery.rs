// SPDX-License-Identifier: GPL-2.0

//! Noticing that a chip has lost its set-up, and giving it back. See `docs/recovery.md`.

use super::{Channel, Output};
use crate::{
    linux::work::Timer,
    sen_core::{contact::Backoff, log::Level, Driver, Get, Watch},
};
use kernel::prelude::*;

/// How often a chip in use is looked at.
const LOOK_MS: u32 = 1000;

/// How soon, while its registers are in doubt. By then any that clear by themselves have done so.
const DOUBT_MS: u32 = 100;

/// For how long a chip may fail before it gets its power sequence again.
const GRACE_MS: u32 = 1000;

/// What [`Driver::is_intact`] has been worth on this board.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Readback {
    Untried,
    /// It has said yes, so its no counts.
    Proven,
    /// It has never said yes, and has said no once, or twice in a row.
    Doubtful,
    Useless,
}

/// What is known of a chip's failures.
pub(in crate::sen_core) struct Health {
    /// What has [`Channel::look`] called.
    pub(in crate::sen_core) timer: Option<Timer>,
    /// How often it has lost its set-up, and how often it got its power sequence for failing.
    pub(in crate::sen_core) losses: u32,
    pub(in crate::sen_core) restarts: u32,
    /// The output that it has to be brought back to.
    pub(super) lost: Option<Output>,
    /// The user has written to a register, so what differs from the set-up may be meant.
    pub(super) edited: bool,
    readback: Readback,
    backoff: Backoff,
}

impl Health {
    pub(super) fn new() -> Self {
        Self {
            timer: None,
            losses: 0,
            restarts: 0,
            lost: None,
            edited: false,
            readback: Readback::Untried,
            backoff: Backoff::new(GRACE_MS),
        }
    }

    /// Has the chip looked at from now on, for as long as it is in use.
    pub(super) fn watch(&self) {
        self.timer
            .iter()
            .for_each(|timer| timer.start(self.pause_ms()));
    }

    fn pause_ms(&self) -> u32 {
        match self.readback {
            Readback::Doubtful => DOUBT_MS,
            _ => LOOK_MS,
        }
    }
}

impl<D: Driver + ?Sized> Channel<D> {
    /// Checks a chip that is in use, and mends it. Returns in how many milliseconds to look again.
    pub(crate) fn look(&mut self) -> Option<u32> {
        let in_use = self.streaming || self.shell_power.is_some() || self.output == Output::Running;
        if !in_use || self.is_suspended() {
            return None;
        }
        // This will be back, so it need not hold the lock for a chip that is slow to start.
        self.board.power.contact.set_waking(false);
        if self.mend().is_ok() {
            self.worked();
            return Some(self.health.pause_ms());
        }
        self.failed();
        Some(Watch::POLL_MS)
    }

    fn mend(&mut self) -> Result {
        if self.streaming && self.stream_power.is_none() {
            self.stream_power = Some(self.pm.get()?);
        }
        // A sensor that starts frames has its set-up, and need not be asked.
        let ticking = (self.sensor.as_ref()).is_some_and(|s| s.updater.vd.clock().is_ticking());
        let unproven = self.output == Output::Running && !ticking;
        if ticking && self.health.readback == Readback::Doubtful {
            self.health.readback = Readback::Untried;
        }
        match self.health.lost {
            Some(output) => self.recover(output),
            None if unproven || self.board.power.contact.is_silent() => self.verify(),
            None => Ok(()),
        }
    }

    /// Asks the chip whether it still has its set-up, and gives that back if not.
    pub(super) fn verify(&mut self) -> Result {
        let (bus, health) = (&self.board.bus, &mut self.health);
        let was_away = self.board.power.contact.is_silent();
        let intact = match self.output {
            Output::Off => Err(EOPNOTSUPP),
            output => self.chip.is_intact(bus, output == Output::Running),
        };
        if intact == Err(EOPNOTSUPP) {
            return self.chip.get_cfg(bus, Get::ProbeSen, 0).map(drop);
        } else if intact? {
            (health.readback, health.edited) = (Readback::Proven, false);
            return Ok(());
        }
        match health.readback {
            _ if was_away => (),
            _ if health.edited => return Ok(()),
            Readback::Untried => health.readback = Readback::Doubtful,
            Readback::Proven => (),
            Readback::Doubtful => {
                health.readback = Readback::Useless;
                let why = "its registers do not read back, so a restart may go unnoticed";
                Level::Warning.log(bus.device(), fmt!("{why}"));
                return Ok(());
            }
            Readback::Useless => return Ok(()),
        }
        self.count_loss();
        self.recover(self.output)
    }

    fn recover(&mut self, output: Output) -> Result {
        let restored = self.restore(output);
        self.health.lost = restored.is_err().then_some(output);
        restored
    }

    /// Counts that the chip has lost its set-up.
    pub(crate) fn count_loss(&mut self) {
        let what = fmt!("the chip has lost its set-up, and gets it again");
        Level::Warning.count(self.board.device(), &mut self.health.losses, what);
    }

    /// Notes that the chip has done what it was asked.
    pub(crate) fn worked(&mut self) {
        self.health.backoff.worked();
    }

    /// Notes that the chip, which is powered, has not. If that has gone on for long enough,
    /// this runs its power sequence again and says so.
    pub(crate) fn failed(&mut self) -> bool {
        if !self.health.backoff.failed() {
            return false;
        }
        let what = fmt!("the chip keeps failing, and gets its power sequence again");
        Level::Warning.count(self.board.device(), &mut self.health.restarts, what);
        if self.output != Output::Off {
            self.count_loss();
            if let Some(sensor) = &mut self.sensor {
                sensor.updater.stop();
            }
            self.health.lost = Some(core::mem::replace(&mut self.output, Output::Off));
        }
        self.board.power.restart();
        true
    }
}
