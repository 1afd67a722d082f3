// SPDX-License-Identifier: GPL-2.0

//! Noticing that a chip has lost its set-up, and giving it back. See `docs/recovery.md`.

use super::{
    health::{Output, Readback},
    Channel,
};
use crate::sen_core::{log::Level, Get, Watch};
use kernel::prelude::*;

impl Channel {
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
            self.stream_power = Some(self.switch.hold(&self.pm)?.0);
        }
        // A sensor that starts frames has its set-up, and need not be asked.
        let ticking = (self.sensor.as_ref()).is_some_and(|s| s.updater.vd.clock().is_ticking());
        let unproven = self.output == Output::Running && !ticking;
        if ticking {
            self.health.drop_doubt();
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
        let restored = self.restore(output, false);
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
