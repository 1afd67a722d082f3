// SPDX-License-Identifier: GPL-2.0

//! The supervision of a channel's chip: detecting faults and recovering from them.

use super::{Channel, OutputState};
use crate::{
    linux::delay::{millis, sleep},
    portable::{
        register::Reg,
        supervisor::{ChipEvent, ChipState, Frames, Supervisor, CONFIRM_MS},
    },
    sen_core::{
        supervision::{supervise, Supervised},
        Power,
    },
};
use kernel::{prelude::*, time::Delta};

impl Channel {
    /// Runs the checks and the recovery that are due for a chip in use. Returns when to call again.
    pub(crate) fn supervise(&mut self) -> Option<Delta> {
        (self.is_powered() && !self.suspended)
            .then(|| supervise(&mut &mut *self, ChipEvent::Timer).0)?
    }

    /// Tells the supervisor of `event`, does what is due at once, and leaves the rest to the timer.
    pub(super) fn tell(&mut self, event: ChipEvent) -> Result {
        if self.suspended {
            return Ok(());
        }
        let (delay, result) = supervise(&mut &mut *self, event);
        if let Some((timer, delay)) = self.timer.as_ref().zip(delay) {
            timer.start(delay);
        }
        result
    }

    /// Makes sure that the chip still has its set-up.
    pub(crate) fn verify(&mut self) -> Result {
        let mut result = self.tell(ChipEvent::Stirred);
        if let ChipState::Doubted(_) = self.supervisor.state() {
            sleep(millis(CONFIRM_MS.saturating_add(1)));
            result = self.tell(ChipEvent::Timer);
        }
        result.and(self.supervisor.is_working().then_some(()).ok_or(EIO))
    }

    /// Tells whether the user has stopped the output, by a command or by a register.
    pub(crate) fn is_paused(&self) -> bool {
        self.wanted != OutputState::Running || self.witnesses.output != self.named.output
    }

    pub(super) fn adopt_witnesses(&mut self) {
        let witnesses = self.chip.driver().witnesses();
        if core::mem::replace(&mut self.named, witnesses) != witnesses {
            self.supervisor.forget_registers();
            self.witnesses = witnesses;
        }
        self.witnesses.output = witnesses.output;
    }

    /// Stops checking a witness that the user's write changes, until another write restores it.
    pub(super) fn note_edit(&mut self, reg: Reg, value: u32) {
        let ([first, second], [named_first, named_second]) =
            (&mut self.witnesses.mode, self.named.mode);
        let pairs = [
            (first, named_first),
            (second, named_second),
            (&mut self.witnesses.output, self.named.output),
        ];
        for (checked, named) in pairs {
            if let Some(agrees) = named.and_then(|named| named.agrees_with(reg, value)) {
                *checked = named.filter(|_| agrees);
            }
        }
    }
}

impl Supervised for &mut Channel {
    fn supervisor(&mut self) -> &mut Supervisor {
        &mut self.supervisor
    }

    fn power(&self) -> &Power {
        &self.resources.power
    }

    fn frames(&self) -> Frames {
        match self.wanted {
            OutputState::Off | OutputState::Asleep => Frames::Off,
            OutputState::Running if self.triggered || self.is_paused() => Frames::Unknown,
            OutputState::Running => self.chip.frames(),
        }
    }

    fn is_intact(&mut self) -> Result<Option<bool>> {
        let [first, second] = self
            .witnesses
            .mode
            .map(|it| it.filter(|_| self.output != OutputState::Off));
        let output = (self.witnesses.output).filter(|_| self.output == OutputState::Running);
        let (channel, mut intact) = (&mut **self, None);
        let bus = &channel.resources.bus;
        channel.chip.exclusive(&mut |driver| {
            for witness in [first, second, output].into_iter().flatten() {
                if intact != Some(false) {
                    intact = Some(driver.holds(bus, witness)?);
                }
            }
            Ok(())
        })?;
        Ok(intact)
    }

    fn identify(&mut self) -> Result {
        self.read_id()
    }

    fn set_up(&mut self) -> Result {
        let channel = &mut **self;
        channel.lose_output();
        if channel.wanted == OutputState::Off {
            return channel.read_id();
        } else if channel.streaming && channel.stream_power.is_none() {
            channel.stream_power = Some(channel.pm.get()?);
        }
        channel.chip.load(&channel.resources)?;
        if channel.wanted == OutputState::Running {
            channel.chip.start(&channel.resources.bus)?;
        }
        channel.output = channel.wanted;
        channel.adopt_witnesses();
        channel.witnesses = channel.named;
        Ok(())
    }

    fn lose_power(&mut self) {
        self.lose_output();
    }
}
