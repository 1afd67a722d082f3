// SPDX-License-Identifier: GPL-2.0

//! Gain as a ratio, where 1000 is 1x, and as the codes that a sensor takes.

use super::math::{clamp, div, div_round, mul};

/// The ratio of no gain.
pub const UNITY: u32 = 1000;

/// How a code gives a gain.
#[derive(Clone, Copy, Debug)]
pub enum Law {
    /// `code / n`
    Linear(u32),
    /// `n / (n - code)`
    Reciprocal(u32),
}

/// One amplifier. Its lowest code is 1x.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    /// How a code gives a gain.
    pub law: Law,
    /// The highest code.
    pub max: u32,
    /// How many bits of a code count, from its highest set bit down.
    pub precision: u32,
}

impl Stage {
    /// A stage that the sensor does not have.
    pub const NONE: Self = Self {
        law: Law::Linear(1),
        max: 1,
        precision: 1,
    };

    /// Returns the lowest code.
    pub const fn min(&self) -> u32 {
        match self.law {
            Law::Linear(n) => n,
            Law::Reciprocal(_) => 0,
        }
    }

    /// Returns the highest real step that is not above `code`, or else the lowest.
    pub fn quantise(&self, code: u32) -> u32 {
        let code = clamp(code, self.min(), self.max);
        let ignored = u32::MAX.checked_shr(code.leading_zeros().saturating_add(self.precision));
        code & !ignored.unwrap_or(0)
    }

    /// Returns the gain of `code` as numerator and denominator.
    fn fraction(&self, code: u32) -> (u32, u32) {
        match self.law {
            Law::Linear(n) => (code, n),
            Law::Reciprocal(n) => (n, n.saturating_sub(code)),
        }
    }

    /// Returns the code for what `ratio` lacks after a gain of `numerator / denominator`.
    fn code(&self, ratio: u32, (numerator, denominator): (u32, u32)) -> u32 {
        let (wanted, have) = (mul(ratio, denominator), mul(UNITY, numerator));
        self.quantise(match self.law {
            Law::Linear(n) => div_round(wanted.saturating_mul(n.into()), have),
            Law::Reciprocal(n) => {
                n.saturating_sub(div_round(have.saturating_mul(n.into()), wanted))
            }
        })
    }
}

/// The codes of both amplifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gain {
    /// The code of the analogue stage.
    pub analogue: u32,
    /// The code of the digital stage.
    pub digital: u32,
}

/// A sensor's two amplifiers.
#[derive(Clone, Copy, Debug)]
pub struct Amplifiers {
    /// The one before the converter, which adds less noise.
    pub analogue: Stage,
    /// The one after it.
    pub digital: Stage,
}

impl Amplifiers {
    /// Returns the real steps at or below `gain`.
    pub fn quantise(&self, gain: Gain) -> Gain {
        Gain {
            analogue: self.analogue.quantise(gain.analogue),
            digital: self.digital.quantise(gain.digital),
        }
    }

    /// Returns the ratio that `gain` gives.
    pub fn ratio(&self, gain: Gain) -> u32 {
        let (a, b) = self.analogue.fraction(gain.analogue);
        let (c, d) = self.digital.fraction(gain.digital);
        div_round(mul(a, c).saturating_mul(UNITY.into()), mul(b, d))
    }

    /// Returns the codes that come closest to `ratio`, with as much analogue gain as can be.
    pub fn split(&self, ratio: u32) -> Gain {
        let (analogue, digital) = (&self.analogue, &self.digital);
        // The stage with the finer steps goes last and makes up the difference.
        if digital.precision >= analogue.precision {
            let first = analogue.code(ratio, (1, 1));
            return Gain {
                analogue: first,
                digital: digital.code(ratio, analogue.fraction(first)),
            };
        }

        let (most, per) = analogue.fraction(analogue.max);
        let reach = |code| {
            let (gain, unit) = digital.fraction(code);
            div(mul(most, gain).saturating_mul(UNITY.into()), mul(per, unit))
        };
        let mut steps = (digital.min()..=digital.max).map(|code| digital.quantise(code));
        let first = steps
            .find(|&code| reach(code) >= ratio)
            .unwrap_or(digital.max);
        Gain {
            analogue: analogue.code(ratio, digital.fraction(first)),
            digital: first,
        }
    }
}
