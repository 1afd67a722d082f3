// SPDX-License-Identifier: GPL-2.0

//! Finding the registers whose number rises or falls in proportion to a control.

use std::collections::BTreeSet;

use portable::register::{Endian, Reg};

use super::{
    findings::FittedField,
    running::{Sample, Sweep},
};
use crate::registers::{Byte, Key};

/// By how much a driver that counts time may disagree with its own length of a line.
const MAX_SCALE_ERROR: f64 = 0.05;

/// Registers that may hold one number.
#[derive(Clone, Copy, PartialEq)]
pub struct Window {
    pub page: u8,
    pub reg: Reg,
}

impl Window {
    pub fn keys(self) -> impl Iterator<Item = Key> {
        (0..self.reg.width()).map(move |at| {
            Key {
                page: self.page,
                address: self.reg.address(),
            }
            .plus(at)
        })
    }

    /// Returns the number, unless a bit of it is not known.
    pub fn read(self, byte: impl Fn(Key) -> Byte) -> Option<u32> {
        let bytes: Option<Vec<_>> = self
            .keys()
            .map(|key| {
                Some(byte(key))
                    .filter(|it| it.is_whole())
                    .map(|it| it.value)
            })
            .collect();
        Some(self.reg.decode(&bytes?))
    }

    pub fn numbers(
        self,
        sweep: &Sweep,
        counts: fn(&&Sample) -> bool,
    ) -> Option<Vec<(&Sample, f64)>> {
        sweep
            .samples
            .iter()
            .filter(counts)
            .map(|it| Some((it, self.read(|key| sweep.byte(it, key))?.into())))
            .collect()
    }

    /// Returns the windows over some of `varying`, those first that cover the most with the least shift.
    ///
    /// A window also takes in the registers beside it that the driver always clears.
    pub fn candidates(sweep: &Sweep, varying: &BTreeSet<Key>) -> Vec<Self> {
        let written = sweep.written();
        let is_zero = |key| {
            written.contains(&key)
                && sweep
                    .samples
                    .iter()
                    .all(|it| sweep.byte(it, key) == Byte::whole(0))
        };
        let is_joined = |key: Key, other| {
            sweep.samples.iter().flat_map(|it| &it.rows).any(|row| {
                [key, other]
                    .iter()
                    .all(|key| row.bytes().any(|it| it.0 == *key))
            })
        };
        let mut all = Vec::new();
        for &first in varying.iter().take(64) {
            for width in (1..=4).take_while(|&width| varying.contains(&first.plus(width - 1))) {
                for endian in [Endian::Big, Endian::Little] {
                    let (mut low, mut count) = (first, width);
                    // The high end may be a write of its own. The low end is part of the same write.
                    for is_above in [false, true] {
                        let is_high_end = is_above != (endian == Endian::Big);
                        while count < 4 {
                            let (edge, next) = if is_above {
                                (low.plus(count - 1), low.plus(count))
                            } else {
                                (low, low.plus(0xffff))
                            };
                            if !is_zero(next)
                                || !(is_joined(edge, next) || is_high_end && count == 2)
                            {
                                break;
                            }
                            (low, count) = (low.min(next), count + 1);
                        }
                    }
                    let below = if endian == Endian::Big {
                        low.plus(count - width).address.wrapping_sub(first.address)
                    } else {
                        first.address.wrapping_sub(low.address)
                    };
                    let reg = Reg::new(
                        low.address,
                        count as u8,
                        if count > 1 { endian } else { Endian::Big },
                    );
                    all.push((
                        (std::cmp::Reverse(width), below),
                        Self {
                            page: first.page,
                            reg,
                        },
                    ));
                }
            }
        }
        all.sort_by_key(|it| it.0);
        all.into_iter().map(|it| it.1).collect()
    }
}

/// A window whose number is `base + slope * value`.
#[derive(Clone, Copy)]
pub struct Proportion {
    pub window: Window,
    /// A power of two, which may be negative.
    pub slope: f64,
    pub base: f64,
}

impl Proportion {
    /// Fits a window that explains every sample, roughly if the driver `is_timed` and else exactly.
    ///
    /// The first sample gives the base, for which a fraction of a line in it does not count.
    pub fn fit(sweep: &Sweep, varying: &BTreeSet<Key>, is_timed: bool) -> Option<Self> {
        Window::candidates(sweep, varying)
            .into_iter()
            .find_map(|window| {
                // A driver writes nothing for a value that it refuses.
                let numbers = window.numbers(sweep, |it| !it.rows.is_empty())?;
                let (&(first, low), &(last, high)) = (
                    numbers.first()?,
                    numbers
                        .iter()
                        .max_by(|a, b| a.0.value.total_cmp(&b.0.value))?,
                );
                let measured = (high - low) / (last.value - first.value);
                let slope = measured.abs().log2().round().exp2().copysign(measured);
                let count = |value: f64| {
                    if is_timed {
                        measured * value
                    } else {
                        (slope.abs() * value).floor().copysign(slope)
                    }
                };
                let fits = |&(sample, number): &(&Sample, f64)| {
                    let slack = if is_timed {
                        slope.abs().max(1.0) * (4.0 + 0.002 * sample.value)
                    } else {
                        0.0
                    };
                    (number - low - count(sample.value) + count(first.value)).abs() <= slack
                };
                let is_near = (measured / slope - 1.0).abs() <= MAX_SCALE_ERROR
                    && (0.125..=65536.0).contains(&slope.abs());
                let base = low - (slope.abs() * first.value.floor()).floor().copysign(slope);
                (is_near && numbers.iter().all(fits)).then_some(Self {
                    window,
                    slope,
                    base,
                })
            })
    }

    /// Returns the field for a sensor that counts `step` lines as one, and from `origin` lines on.
    pub fn field(self, step: u32, origin: u32, is_timed: bool) -> Option<FittedField> {
        let unit = self.slope.abs() * f64::from(step);
        let offset = self.base / unit - f64::from(origin / step);
        let is_whole = (is_timed || offset.fract() == 0.0) && offset.abs() <= 65535.0;
        let Window { page, reg } = self.window;
        is_whole.then_some(FittedField {
            page,
            reg,
            offset: offset.round() as i32,
            shift: unit.log2() as u32,
        })
    }
}

impl FittedField {
    pub(super) fn window(self) -> Window {
        Window {
            page: self.page,
            reg: self.reg,
        }
    }

    /// Returns the number that the field stands for.
    pub(super) fn read(self, byte: impl Fn(Key) -> Byte) -> Option<i64> {
        Some(i64::from(self.window().read(byte)? >> self.shift) - i64::from(self.offset))
    }

    /// Returns the largest number that it takes.
    pub(super) fn capacity(self) -> u32 {
        (self.reg.max() >> self.shift).saturating_add_signed(-self.offset)
    }
}
