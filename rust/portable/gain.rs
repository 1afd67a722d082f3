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
    /// `code * n` hundredths of a decibel, up to [`MAX_CENTIBELS`]
    Decibels(u32),
}

/// The highest gain of [`Law::Decibels`], in hundredths of a decibel.
pub const MAX_CENTIBELS: u32 = 7200;

/// Returns the gain of `centibels` hundredths of a decibel, in 65536ths.
fn amplitude(centibels: u32) -> u32 {
    /// The gains of 1, 2, 4 and so on hundredths of a decibel, with 24 bits after the point.
    const POWERS: [u32; 13] = [
        16_796_543,
        16_815_891,
        16_854_656,
        16_932_454,
        17_089_128,
        17_406_838,
        18_060_089,
        19_441_058,
        22_527_858,
        30_249_618,
        54_540_598,
        177_304_556,
        1_873_785_595,
    ];
    let centibels = centibels.min(MAX_CENTIBELS);
    let powers = (0..u32::BITS).zip(POWERS);
    let powers = powers.filter(|(bit, _)| centibels.wrapping_shr(*bit) & 1 != 0);
    let product = powers.fold(1u64 << 24, |all, (_, power)| {
        all.saturating_mul(power.into()) >> 24
    });
    (product >> 8) as u32
}

/// One amplifier. `S` holds a list of codes.
#[derive(Clone, Copy, Debug)]
pub struct Stage<S> {
    /// How a code gives a gain.
    pub law: Law,
    /// The highest code.
    pub max: u32,
    /// How many bits of a code count, from its highest set bit down.
    pub precision: u32,
    /// If not empty, the only codes that the amplifier has, in rising order up to `max`.
    pub steps: S,
}

impl<S: AsRef<[u32]>> Stage<S> {
    /// Returns the lowest code. Without steps, that is 1x.
    pub fn min(&self) -> u32 {
        match (self.steps.as_ref(), self.law) {
            (&[first, ..], _) | (_, Law::Linear(first)) => first,
            _ => 0,
        }
    }

    /// Tells whether the amplifier has more than one gain.
    pub fn is_variable(&self) -> bool {
        self.max > self.min()
    }

    /// Returns the index of the highest step that is not above `code`.
    pub fn step_of(&self, code: u32) -> usize {
        let above = self.steps.as_ref().partition_point(|&step| step <= code);
        above.saturating_sub(1)
    }

    /// Returns the highest real step that is not above `code`, or else the lowest.
    pub fn quantise(&self, code: u32) -> u32 {
        if let steps @ &[first, ..] = self.steps.as_ref() {
            return steps.get(self.step_of(code)).copied().unwrap_or(first);
        }
        let code = clamp(code, self.min(), self.max);
        let ignored = u32::MAX.checked_shr(code.leading_zeros().saturating_add(self.precision));
        code & !ignored.unwrap_or(0)
    }

    /// Returns the precision, for comparing stages. A stage with a list of steps counts as
    /// coarsest.
    fn fineness(&self) -> u32 {
        match self.steps.as_ref() {
            [] => self.precision,
            _ => 0,
        }
    }

    /// Returns the lowest real step that is `enough`, or else the highest. Every step above one
    /// that is `enough` must be so too.
    fn first(&self, enough: impl Fn(u32) -> bool) -> u32 {
        let (mut low, mut high) = (self.min(), self.max);
        while low < high {
            let middle = low.saturating_add(high.abs_diff(low) >> 1);
            if enough(self.quantise(middle)) {
                high = middle
            } else {
                low = middle.saturating_add(1)
            }
        }
        self.quantise(low)
    }

    /// Returns the gain of `code` as numerator and denominator.
    pub fn fraction(&self, code: u32) -> (u32, u32) {
        match self.law {
            Law::Linear(n) => (code, n),
            Law::Reciprocal(n) => (n, n.saturating_sub(code)),
            Law::Decibels(n) => (amplitude(code.saturating_mul(n)), 1 << 16),
        }
    }

    /// Returns the code for what `ratio` lacks after a gain of `numerator / denominator`.
    fn code(&self, ratio: u32, (numerator, denominator): (u32, u32)) -> u32 {
        self.nearest(mul(ratio, denominator), mul(UNITY, numerator))
    }

    /// Returns the code for a gain of `wanted / have`.
    pub fn nearest(&self, wanted: u64, have: u64) -> u32 {
        self.quantise(match self.law {
            Law::Linear(n) => div_round(wanted.saturating_mul(n.into()), have),
            Law::Reciprocal(n) => {
                n.saturating_sub(div_round(have.saturating_mul(n.into()), wanted))
            }
            Law::Decibels(n) => {
                let wanted = div_round(wanted.saturating_mul(1 << 16), have);
                let half_above = |code: u32| code.saturating_mul(n).saturating_add(n >> 1);
                self.first(|code| amplitude(half_above(code)) >= wanted)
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
pub struct Amplifiers<S> {
    /// The amplifier before the ADC, which adds less noise.
    pub analogue: Stage<S>,
    /// The amplifier after the ADC.
    pub digital: Stage<S>,
    /// If present, the analogue code of a [`Gain`] is any gain times this, and the digital stage
    /// makes up what the analogue one lacks of it.
    pub unit: Option<u32>,
}

impl<S: AsRef<[u32]>> Amplifiers<S> {
    /// Returns the lowest and the highest analogue code of a [`Gain`].
    pub fn analogue_range(&self) -> [u32; 2] {
        [self.analogue.min(), self.analogue.max].map(|code| {
            self.unit.map_or(code, |unit| {
                let (gain, per) = self.analogue.fraction(code);
                div_round(mul(gain, unit), per.into())
            })
        })
    }

    /// Returns the codes that the sensor gets for `gain`.
    pub fn codes(&self, gain: Gain) -> Gain {
        const ONE: u32 = 1 << 16;
        let Some(unit) = self.unit else { return gain };
        let analogue = self.analogue.nearest(gain.analogue.into(), unit.into());
        let (have, per) = self.analogue.fraction(analogue);
        let (asked, asked_per) = self.digital.fraction(gain.digital);
        let digital = match div_round(
            mul(gain.analogue, per).saturating_mul(ONE.into()),
            mul(unit, have),
        ) {
            ONE => gain.digital,
            rest => self.digital.nearest(mul(asked, rest), mul(asked_per, ONE)),
        };
        Gain { analogue, digital }
    }

    /// Returns the ratio that `gain` gives.
    pub fn ratio(&self, gain: Gain) -> u32 {
        let gain = self.codes(gain);
        let (a, b) = self.analogue.fraction(gain.analogue);
        let (c, d) = self.digital.fraction(gain.digital);
        div_round(mul(a, c).saturating_mul(UNITY.into()), mul(b, d))
    }

    /// Returns the gain that comes closest to `ratio`, with as much analogue gain as can be.
    pub fn split(&self, ratio: u32) -> Gain {
        let codes = self.split_codes(ratio);
        let Some(unit) = self.unit else { return codes };
        let [least, most] = self.analogue_range();
        let is_beyond = mul(ratio, unit) > mul(most, UNITY);
        let digital = if is_beyond {
            codes.digital
        } else {
            self.digital.nearest(1, 1)
        };
        let (gain, per) = self.digital.fraction(digital);
        let analogue = div_round(
            mul(ratio, unit).saturating_mul(per.into()),
            mul(gain, UNITY),
        );
        Gain {
            analogue: clamp(analogue, least, most),
            digital,
        }
    }

    fn split_codes(&self, ratio: u32) -> Gain {
        let (analogue, digital) = (&self.analogue, &self.digital);
        // The stage with the finer steps goes last and makes up the difference.
        if digital.fineness() >= analogue.fineness() {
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
        let first = digital.first(|code| reach(code) >= ratio);
        Gain {
            analogue: analogue.code(ratio, digital.fraction(first)),
            digital: first,
        }
    }
}
