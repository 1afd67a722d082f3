// SPDX-License-Identifier: GPL-2.0

//! Register scripts: I2C writes and delays. `docs/register-scripts.md` describes the format.

mod cells;
mod report;
mod row;
mod step;

pub use report::Error;
pub use step::{Access, Step, Write};

use core::iter;

use super::text::{NotText, Source};
use cells::Cells;
use report::Fault;

/// The size of the largest file that is read, in bytes.
pub const MAX_SIZE: usize = 256 * 1024;

/// The most that the delays of one file may add up to, in milliseconds.
pub const MAX_DELAY_MS: u32 = 10_000;

/// The pause after each write that the scripts' own tool makes, in microseconds.
pub const PACE_US: u32 = 200;

/// The longest side of a picture that a scripted camera or a link may have.
pub const MAX_SIDE: u32 = 16384;

/// What a script holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// The number of writes.
    pub writes: u32,
    /// The number of delays.
    pub delays: u32,
    /// The sum of the delays, in milliseconds.
    pub total_delay_ms: u32,
}

/// A file in which every row is valid.
#[derive(Clone, Copy, Debug)]
pub struct Script<'a> {
    bytes: &'a [u8],
    summary: Summary,
}

impl<'a> Script<'a> {
    /// Checks a whole file, and returns the first error if it has any.
    pub fn check(bytes: &'a [u8]) -> Result<Self, Error> {
        if bytes.len() > MAX_SIZE {
            return Err(Error::new(0, Fault::TooLarge));
        }

        let mut summary = Summary::default();
        for row in rows(bytes) {
            match row? {
                (_, Step::Write(_)) => summary.writes = summary.writes.saturating_add(1),
                (line, Step::Delay { ms }) => {
                    summary.delays = summary.delays.saturating_add(1);
                    summary.total_delay_ms = summary.total_delay_ms.saturating_add(ms);
                    if summary.total_delay_ms > MAX_DELAY_MS {
                        return Err(Error::new(line, Fault::TooSlow(summary.total_delay_ms)));
                    }
                }
            }
        }
        if summary == Summary::default() {
            return Err(Error::new(0, Fault::NoRows));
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

/// Reads each line that holds more than separators and a comment.
fn rows(bytes: &[u8]) -> impl Iterator<Item = Result<(u32, Step), Error>> + '_ {
    let mut source = Source::new(bytes);
    iter::from_fn(move || loop {
        return Some(
            match source.read_line(|line| row::read(Cells::new(line)))? {
                Ok((_, Ok(None))) => continue,
                Ok((line, Ok(Some(step)))) => Ok((line, step)),
                Ok((line, Err(fault))) => Err(Error::new(line, fault)),
                Err(NotText { line }) => Err(Error::new(line, Fault::NotText)),
            },
        );
    })
}
