// SPDX-License-Identifier: GPL-2.0

//! Register scripts: I2C writes, polls and delays. `docs/vendor-files.md` describes the format.

mod limits;
mod line;
mod report;
mod step;

pub use limits::{DEVICES, MAX_DELAY_MS, MAX_SIDE, MAX_SIZE, PACE_US, VERSION};
pub use line::KEYS;
pub use report::ScriptError;
pub use step::{Access, Burst, Step, Write, MAX_BURST};

use super::text::{self, NotAscii};
use line::Statement;
use report::ScriptFault;

/// What a script holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// The number of writes, bursts and updates.
    pub writes: u32,
    /// The number of delays.
    pub delays: u32,
    /// The sum of the delays, in microseconds.
    pub delay_us: u32,
    /// The sum of the polls' limits, in milliseconds.
    pub poll_ms: u32,
}

impl Summary {
    /// Adds `step` to the counts.
    pub fn add(&mut self, step: &Step) {
        match *step {
            Step::Delay { us } => {
                self.delays = self.delays.saturating_add(1);
                self.delay_us = self.delay_us.saturating_add(us);
            }
            Step::Poll { ms, .. } => self.poll_ms = self.poll_ms.saturating_add(ms),
            _ => self.writes = self.writes.saturating_add(1),
        }
    }

    /// Returns the sum of the delays in milliseconds, rounded up.
    pub fn delay_ms(&self) -> u32 {
        self.delay_us.div_ceil(1000)
    }
}

/// A file in which every row is valid.
#[derive(Clone, Copy, Debug)]
pub struct Script<'a> {
    bytes: &'a [u8],
    summary: Summary,
}

impl<'a> Script<'a> {
    /// Checks a whole file, and returns the first error if it has any.
    pub fn check(bytes: &'a [u8]) -> Result<Self, ScriptError> {
        if bytes.len() > MAX_SIZE {
            return Err(ScriptError::new(0, ScriptFault::TooLarge));
        }

        let mut summary = Summary::default();
        for row in rows(bytes) {
            let (line, step) = row?;
            summary.add(&step);
            let ms = summary.delay_ms().saturating_add(summary.poll_ms);
            if ms > MAX_DELAY_MS {
                return Err(ScriptError::new(line, ScriptFault::TooSlow(ms)));
            }
        }
        if summary == Summary::default() {
            return Err(ScriptError::new(0, ScriptFault::NoRows));
        }
        Ok(Self { bytes, summary })
    }

    /// Returns the steps in the order of the file, each with its line, counting from 1.
    pub fn steps(&self) -> impl Iterator<Item = (u32, Step)> + 'a {
        // `check` has read the same bytes and met no error.
        rows(self.bytes).map_while(Result::ok)
    }

    /// Returns the counts of the steps.
    pub fn summary(&self) -> Summary {
        self.summary
    }
}

/// Reads each line that holds more than blanks and a comment.
fn rows(bytes: &[u8]) -> impl Iterator<Item = Result<(u32, Step), ScriptError>> + '_ {
    let mut version = None;
    text::lines(bytes).filter_map(move |line| {
        let line = match line {
            Ok(line) => line,
            Err(NotAscii(number)) => {
                return Some(Err(ScriptError::new(number, ScriptFault::NotAscii)))
            }
        };
        match line::read(&line, version).transpose()? {
            Ok(Statement::Version(number)) => {
                version = Some(number);
                None
            }
            Ok(Statement::Step(step)) => {
                version = version.or(Some(1));
                Some(Ok((line.number, step)))
            }
            Err(fault) => Some(Err(ScriptError::new(line.number, fault))),
        }
    })
}
