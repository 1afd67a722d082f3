// SPDX-License-Identifier: GPL-2.0

//! The supervision of one chip: when to check it, set it up again, or restart it.
//!
//! `docs/recovery.md` has the diagram.

use super::backoff::{after, until, Backoff, Millis};

/// How often a streaming chip's registers are checked, unless frame starts show that it works.
const POLL_MS: u32 = 1000;
/// The time from a set-up to the reading that checks it, and from a bad reading to the second.
pub const CONFIRM_MS: u32 = 20;
/// The time between attempts at a chip or a bus that fails.
pub const RETRY_MS: u32 = 200;
/// For how long a chip may fail before it is restarted.
const GRACE_MS: u32 = 1000;
/// For how long frame starts may be late although the registers are right. By then the writes that
/// waited for a frame start have gone out, which is all that a lost interrupt needs.
const PATIENCE_MS: u32 = 1200;
/// Like [`PATIENCE_MS`], for a chip that has no registers to check and whose frame starts have been
/// steady.
const BRIEF_PATIENCE_MS: u32 = 40;
/// How many set-ups it takes to conclude that registers which never read back cannot be read.
const READBACK_TRIES: u8 = 2;

/// What a check of a chip's registers has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// The registers hold what was written.
    Intact,
    /// The registers do not hold what was written.
    Changed,
    /// The chip answers, and has no register to check.
    Unchecked,
    /// The chip does not answer.
    Silent,
    /// The bus fails, which says nothing about the chip.
    Jammed,
}

/// What is known of a chip's frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frames {
    /// No frames are wanted.
    Off,
    /// Nothing reports the frame starts, or the frames wait for a trigger.
    Unknown,
    /// The next frame start is late after this many milliseconds.
    Awaited(u32),
    /// The last few frames have come at their rate.
    Steady {
        /// The milliseconds until the next frame start is late.
        late_in: u32,
        /// The source reports every frame start. A receiver's events may not: some stop while the
        /// application queues no buffer.
        sure: bool,
    },
    /// The next start has been late for this many milliseconds.
    Late(u32),
}

/// An input of the state machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChipEvent {
    /// Only time has passed.
    Timer,
    /// Something hints at a fault, or somebody is about to rely on the chip.
    Stirred,
    /// The chip is to be set up, for a new stream or mode.
    Wanted,
    /// The set-up for [`Self::Wanted`] has failed, and is given up. The failures still count
    /// towards a restart.
    Abandoned,
    /// The stream has ended, so the chip's failures are forgotten.
    Stopped,
    /// [`ChipAction::Read`] is done.
    Read(Reading),
    /// [`ChipAction::SetUp`] is done, or the output has been started.
    SetUp,
    /// [`ChipAction::SetUp`] has failed.
    SetUpFailed {
        /// The chip was not at fault, as on a bus that is jammed.
        blameless: bool,
    },
    /// [`ChipAction::Restart`] is done.
    Restarted,
}

/// What is to be done next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChipAction {
    /// Do nothing for this many milliseconds, or until an event.
    Wait(Option<u32>),
    /// Read the registers that show the chip's set-up.
    Read,
    /// Write the chip's whole set-up, and start its output if that is wanted.
    SetUp,
    /// Power-cycle the chip.
    Restart,
}

/// The state that a chip is believed to be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChipState {
    /// The chip is set up, as far as is known.
    Working,
    /// The chip is set up, and is to be read once whatever its frames show.
    Unconfirmed,
    /// One reading was bad, and a second has to agree.
    Doubted(Reading),
    /// The chip does not answer.
    Silent,
    /// The chip cannot be read, because its bus fails.
    Jammed,
    /// The chip lacks its set-up.
    Lost,
    /// The chip has been failing for so long that it needs a restart.
    Hung,
}

/// Whether the registers that show the chip's set-up have proved to read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Registers {
    /// The registers have never read back, through this many set-ups that were made for that
    /// reason.
    Unproven(u8),
    Proven,
    Unreadable,
}

/// How often late frame starts may cause a new set-up although the registers look right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Overrule {
    /// Only once, since the source of frame starts may be dead, or the chip may wait for a trigger.
    Once,
    Always,
    NoMore,
}

/// The supervisor of one chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Supervisor {
    state: ChipState,
    /// When `state` was entered or last confirmed.
    since: Millis,
    /// The last reading found the registers right.
    vouched: bool,
    registers: Registers,
    overrule: Overrule,
    failures: Backoff,
    /// How often the chip has lost its set-up.
    pub losses: u32,
}

impl Supervisor {
    /// The supervisor of a chip that works.
    pub const NEW: Self = Self {
        state: ChipState::Working,
        since: 0,
        vouched: false,
        registers: Registers::Unproven(0),
        overrule: Overrule::Once,
        failures: Backoff::NONE,
        losses: 0,
    };

    /// Returns the state that the chip is believed to be in.
    pub fn state(&self) -> ChipState {
        self.state
    }

    /// Tells whether the chip is believed to have its set-up.
    pub fn is_working(&self) -> bool {
        matches!(self.state, ChipState::Working | ChipState::Unconfirmed)
    }

    /// Tells whether the chip's registers have turned out not to read back, in this stream.
    pub fn is_unreadable(&self) -> bool {
        self.registers == Registers::Unreadable
    }

    /// Notes that the chip is checked by other registers from now on.
    pub fn forget_registers(&mut self) {
        self.registers = Registers::Unproven(0);
    }

    /// Returns the supervisor after `event`, and what is to be done next.
    pub fn step(mut self, now: Millis, frames: Frames, event: ChipEvent) -> (Self, ChipAction) {
        self.take_event(now, frames, event);
        self.take_frames(now, frames);
        (self, self.action(now, frames))
    }

    fn enter(&mut self, state: ChipState, now: Millis) {
        (self.state, self.since) = (state, now);
    }

    /// Enters `state` so long ago that whatever it waits for is due.
    fn enter_overdue(&mut self, state: ChipState) {
        self.enter(state, 0);
    }

    fn take_event(&mut self, now: Millis, frames: Frames, event: ChipEvent) {
        match event {
            ChipEvent::Timer => (),
            ChipEvent::Stirred => match self.state {
                ChipState::Working => self.enter_overdue(ChipState::Unconfirmed),
                ChipState::Doubted(_) => (),
                state => self.enter_overdue(state),
            },
            ChipEvent::Wanted | ChipEvent::Abandoned | ChipEvent::Stopped => {
                self.overrule = Overrule::Once;
                if self.registers != Registers::Proven {
                    self.registers = Registers::Unproven(0);
                }
                if event == ChipEvent::Stopped {
                    self.failures = Backoff::NONE;
                }
                match event {
                    ChipEvent::Wanted => self.enter_overdue(ChipState::Lost),
                    _ => self.enter(ChipState::Working, now),
                }
            }
            ChipEvent::Read(reading) => self.take_reading(now, frames, reading),
            ChipEvent::SetUp => self.enter(ChipState::Unconfirmed, now),
            ChipEvent::SetUpFailed { blameless } => {
                // A chip whose frames have stopped may itself be what holds the bus.
                let blamed = !blameless || self.overrule == Overrule::Always;
                if blamed && self.failures.fail(now, GRACE_MS) {
                    self.enter(ChipState::Hung, now)
                } else {
                    self.enter(ChipState::Lost, now)
                }
            }
            ChipEvent::Restarted => self.enter_overdue(ChipState::Lost),
        }
    }

    fn take_reading(&mut self, now: Millis, frames: Frames, reading: Reading) {
        let reading = match (reading, self.registers) {
            (Reading::Changed, Registers::Unreadable) => Reading::Unchecked,
            _ => reading,
        };
        let is_second = self.state == ChipState::Doubted(reading);
        self.vouched = reading == Reading::Intact;
        match (reading, self.state) {
            (Reading::Jammed, ChipState::Silent) => self.enter(ChipState::Silent, now),
            (Reading::Jammed, _) => self.enter(ChipState::Jammed, now),
            // Nothing else would tell whether the chip was without power.
            (Reading::Unchecked, ChipState::Silent) if frames != Frames::Off => self.lose(now),
            (Reading::Intact | Reading::Unchecked, _) => {
                if reading == Reading::Intact {
                    self.registers = Registers::Proven;
                }
                if self.overrule != Overrule::Always {
                    self.failures = Backoff::NONE;
                }
                self.enter(ChipState::Working, now);
            }
            (Reading::Silent, state) if is_second || state == ChipState::Silent => {
                if self.failures.fail(now, GRACE_MS) {
                    self.losses = self.losses.saturating_add((frames != Frames::Off).into());
                    self.enter(ChipState::Hung, now);
                } else {
                    self.enter(ChipState::Silent, now);
                }
            }
            (Reading::Changed, _) if is_second => match self.registers {
                Registers::Unproven(READBACK_TRIES..) => {
                    self.registers = Registers::Unreadable;
                    self.enter(ChipState::Working, now);
                }
                Registers::Unproven(tries) => {
                    self.registers = Registers::Unproven(tries.saturating_add(1));
                    self.lose(now);
                }
                Registers::Proven | Registers::Unreadable => self.lose(now),
            },
            (Reading::Silent | Reading::Changed, _) => self.enter(ChipState::Doubted(reading), now),
        }
    }

    fn take_frames(&mut self, now: Millis, frames: Frames) {
        let is_cut_off = matches!(self.state, ChipState::Silent | ChipState::Jammed);
        match frames {
            Frames::Steady { sure, .. } if self.state == ChipState::Working || is_cut_off => {
                self.overrule = if sure {
                    Overrule::Always
                } else {
                    Overrule::Once
                };
                self.failures = Backoff::NONE;
                self.state = ChipState::Working;
            }
            Frames::Late(ms) if self.patience().is_some_and(|limit| ms >= limit) => {
                let was_read = after(self.since, ms) >= now;
                if !was_read || self.state != ChipState::Working && !is_cut_off {
                    return;
                }
                if self.overrule == Overrule::Once {
                    self.overrule = Overrule::NoMore;
                    self.lose(now);
                } else if !self.failures.is_failing(now) {
                    self.lose(now);
                } else if self.failures.fail(now, GRACE_MS) {
                    self.losses = self.losses.saturating_add(1);
                    self.enter(ChipState::Hung, now);
                }
            }
            _ => (),
        }
    }

    /// Returns how late a frame start may be before the chip is set up again.
    fn patience(&self) -> Option<u32> {
        match self.overrule {
            Overrule::Always if self.state == ChipState::Working && !self.vouched => {
                Some(BRIEF_PATIENCE_MS)
            }
            Overrule::Always | Overrule::Once => Some(PATIENCE_MS),
            Overrule::NoMore => None,
        }
    }

    fn lose(&mut self, now: Millis) {
        let is_first = !self.failures.is_failing(now);
        self.losses = self.losses.saturating_add(1);
        if self.failures.fail(now, GRACE_MS) {
            self.enter(ChipState::Hung, now);
        } else if is_first {
            self.enter_overdue(ChipState::Lost);
        } else {
            self.enter(ChipState::Lost, now);
        }
    }

    fn action(&self, now: Millis, frames: Frames) -> ChipAction {
        let left = |ms| {
            if self.since == 0 {
                0
            } else {
                until(now, after(self.since, ms))
            }
        };
        let (action, wait) = match (self.state, frames) {
            (ChipState::Hung, _) => (ChipAction::Restart, 0),
            (ChipState::Lost, _) => (ChipAction::SetUp, left(RETRY_MS)),
            (ChipState::Silent | ChipState::Jammed, _) => (ChipAction::Read, left(RETRY_MS)),
            (ChipState::Unconfirmed | ChipState::Doubted(_), _) => {
                (ChipAction::Read, left(CONFIRM_MS))
            }
            (ChipState::Working, Frames::Off) => return ChipAction::Wait(None),
            (ChipState::Working, Frames::Unknown) => (ChipAction::Read, left(POLL_MS)),
            (ChipState::Working, Frames::Late(ms)) if after(self.since, ms) < now => {
                (ChipAction::Read, 0)
            }
            (ChipState::Working, Frames::Late(ms)) => {
                let patience = self.patience().and_then(|limit| limit.checked_sub(ms));
                let patience = patience.filter(|&ms| ms > 0).unwrap_or(POLL_MS);
                (ChipAction::Read, left(POLL_MS).min(patience))
            }
            (ChipState::Working, Frames::Awaited(late_in) | Frames::Steady { late_in, .. }) => {
                return ChipAction::Wait(Some(late_in.clamp(1, POLL_MS)))
            }
        };
        if wait == 0 {
            action
        } else {
            ChipAction::Wait(Some(wait))
        }
    }
}
