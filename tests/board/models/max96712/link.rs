// SPDX-License-Identifier: GPL-2.0

//! The deserializer's end of a GMSL2 link.

use core::fmt;

use kernel::prelude::*;

use crate::chip::{Nanos, Packet, World, MILLISECOND};
use crate::command::{milliseconds, number};
use crate::random::Random;
use crate::registers::Registers;
use crate::serializer::gbps_of;

pub(super) const LINKS: usize = 4;

/// The lower four bits enable the links, and the upper four choose GMSL2.
const ENABLE: u16 = 0x0006;
/// A nibble for each link.
const RATES: u16 = 0x0010;
/// The lower four bits reset the links once, and the upper four hold them in reset.
pub(super) const RESET: u16 = 0x0018;

const LOCK_TIME: Nanos = 45 * MILLISECOND;
const LOCK_NOTES: [&CStr; LINKS] = [c"link0_lock", c"link1_lock", c"link2_lock", c"link3_lock"];

pub(super) fn load_defaults(registers: &mut Registers, gbps: u8) {
    registers.set(ENABLE, 0xff);
    registers.load(RATES, &[gbps / 3 * 0x11; 2]);
    registers.set(RESET, 0);
}

/// A source of lock times from `least` to `least + spread`.
struct LockTimes {
    least: Nanos,
    spread: Nanos,
    random: Random,
}

impl LockTimes {
    fn fixed(time: Nanos) -> Self {
        Self {
            least: time,
            spread: 0,
            random: Random(0),
        }
    }

    fn draw(&mut self) -> Nanos {
        self.least + self.random.next() % (self.spread + 1)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Down,
    Training(Nanos),
    Locked,
}

/// Errors of one kind. The count and the flag are cleared apart, each when it is read.
#[derive(Clone, Copy, Default)]
pub(super) struct Errors {
    pub(super) count: u8,
    pub(super) flag: bool,
}

impl Errors {
    fn add(&mut self, count: u8) {
        self.count = self.count.saturating_add(count);
        self.flag |= count != 0;
    }
}

pub(super) struct Link {
    index: usize,
    max_gbps: u8,
    /// The rate at the far end, and at this one since its last reset, in Gb/s.
    pub(super) carrier: u8,
    rate: u8,
    state: State,
    lock_times: LockTimes,
    /// The GPIO levels that the serializer knows, if it knows that the link is locked.
    announced: Option<u32>,
    locks: u32,
    one_shot_resets: u32,
    /// A bit for each stream ID that has video.
    pub(super) streams: u8,
    /// That video comes in tunnel mode.
    pub(super) tunnelled: bool,
    /// Every frame is corrupt until a one-shot reset that finds the link's pipe set up.
    pub(super) stale: bool,
    /// Every frame raises its pipe's error flags until any one-shot reset.
    pub(super) pipe_errors: bool,
    /// What the line fault monitor finds, in three bits.
    pub(super) line_fault: u8,
    pub(super) decode_errors: Errors,
    pub(super) idle_errors: Errors,
}

impl Link {
    pub(super) fn new(index: usize, max_gbps: u8) -> Self {
        Self {
            index,
            max_gbps,
            carrier: 0,
            rate: 0,
            state: State::Down,
            lock_times: LockTimes::fixed(LOCK_TIME),
            announced: None,
            locks: 0,
            one_shot_resets: 0,
            streams: 0,
            tunnelled: false,
            stale: false,
            pipe_errors: false,
            line_fault: 2,
            decode_errors: Errors::default(),
            idle_errors: Errors::default(),
        }
    }

    pub(super) fn enabled(&self, registers: &Registers) -> bool {
        registers.bit(ENABLE, self.index)
    }

    pub(super) fn locked(&self) -> bool {
        self.state == State::Locked
    }

    /// Drops the link, and takes the rate from the registers.
    pub(super) fn reset(&mut self, registers: &Registers) {
        let nibble = (registers.little_endian(RATES, 2) >> (4 * self.index) & 0x0f) as u8;
        let usual_reverse_rate = nibble >> 2 == 0;
        self.rate = if usual_reverse_rate {
            gbps_of(nibble)
        } else {
            0
        };
        self.state = State::Down;
    }

    /// A one-shot reset. It is `piped` if an enabled pipe is set up for the link.
    pub(super) fn reset_once(&mut self, registers: &Registers, piped: bool) {
        self.one_shot_resets = self.one_shot_resets.wrapping_add(1);
        self.stale &= !piped;
        self.pipe_errors = false;
        self.reset(registers);
    }

    /// Follows the registers and the time, and sends `gpios` over the reverse channel.
    pub(super) fn follow(&mut self, world: &mut dyn World, registers: &Registers, gpios: u32) {
        let held = registers.bit(RESET, 4 + self.index);
        if held {
            self.reset(registers);
        }
        let gmsl2 = registers.bit(ENABLE, 4 + self.index);
        let agreed = (1..=self.max_gbps).contains(&self.rate) && self.rate == self.carrier;
        self.state = match self.state {
            _ if held || !self.enabled(registers) || !gmsl2 || !agreed => State::Down,
            State::Down => State::Training(world.now() + self.lock_times.draw()),
            State::Training(end) if end <= world.now() => State::Locked,
            state => state,
        };

        let locked = self.locked();
        if locked != self.announced.is_some() {
            world.note(LOCK_NOTES[self.index], locked.into());
            self.locks = self.locks.wrapping_add(locked.into());
            self.streams = 0;
        }
        if self.announced != locked.then_some(gpios) {
            self.announced = locked.then_some(gpios);
            world.send_down(self.index as u32, Packet::Reverse { locked, gpios });
        }
    }

    pub(super) fn deadline(&self) -> Option<Nanos> {
        match self.state {
            State::Training(end) => Some(end),
            State::Down | State::Locked => None,
        }
    }

    pub(super) fn command(&mut self, words: &[&str]) -> Result {
        match words {
            ["lock_ms", time] => self.lock_times = LockTimes::fixed(milliseconds(time)?),
            ["lock_ms", least, most, seed] => {
                let least = milliseconds(least)?;
                self.lock_times = LockTimes {
                    least,
                    spread: milliseconds(most)?.checked_sub(least).ok_or(EINVAL)?,
                    random: Random(number::<u64>(seed)? * LINKS as u64 + self.index as u64),
                };
            }
            ["errors", decode, idle] => {
                let (decode, idle) = (number(decode)?, number(idle)?);
                self.decode_errors.add(decode);
                self.idle_errors.add(idle);
            }
            ["stale"] => self.stale = true,
            ["pipe_errors"] => self.pipe_errors = true,
            ["line_fault", state] => match number(state)? {
                state @ 0..=7u8 => self.line_fault = state,
                _ => return Err(EINVAL),
            },
            _ => return Err(EINVAL),
        }
        Ok(())
    }

    pub(super) fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        let index = self.index;
        writeln!(
            out,
            "link{index}_enabled {}",
            u8::from(self.enabled(registers))
        )?;
        writeln!(out, "link{index}_gbps {}", self.rate)?;
        writeln!(out, "link{index}_lock {}", u8::from(self.locked()))?;
        writeln!(out, "link{index}_resets {}", self.one_shot_resets)?;
        writeln!(out, "link{index}_locks {}", self.locks)
    }
}
