// SPDX-License-Identifier: GPL-2.0

//! Exposure and frame length, in lines and in time. Frame rates are in hundredths.

use super::math::{clamp, div, div_round, mul, scale};

/// The most exposures in a frame: index 0 is the long or only one, and 1 the short.
pub const EXPOSURES: usize = 2;

const US_PER_SECOND: u32 = 1_000_000;

/// The timing of one sensor mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// Pixels per second, blanking included.
    pub pixel_rate: u32,
    /// Pixels per line, blanking included.
    pub line_length: u32,
    /// Lines in the default frame.
    pub frame_length: u32,
    /// By how many lines a frame may be shorter than the default.
    pub slack: u32,
    /// Lines in the longest frame.
    pub max_frame_length: u32,
    /// The nominal rate of the default frame. Other rates are in proportion to it.
    pub fps: u32,
    /// The fewest lines of any exposure.
    pub min_exposure: u32,
    /// Lines of a frame that its exposures, added up, must leave over.
    pub margin: u32,
    /// With staggered HDR, lines of a frame that the short exposure must leave over.
    pub short_margin: Option<u32>,
    /// The binary logarithm of the lines that the sensor counts as one. The limits of frame and
    /// exposure are whole counts.
    pub step_bits: u8,
    /// The lines in which V4L2 steps through frame lengths and exposures. Their limits are whole
    /// steps. A step of 0 is one of 1.
    pub frame_step: u32,
    /// See `frame_step`.
    pub exposure_step: u32,
    /// Pixels in the longest line, or 0 if the line's length is fixed.
    pub max_line_length: u32,
    /// The pixels that the register of the line's length counts as one.
    pub line_unit: u32,
}

/// Rounds `number` down to a multiple of `step`, unless that is 0.
pub fn round_down(number: u32, step: u32) -> u32 {
    number.saturating_sub(number.checked_rem(step).unwrap_or(0))
}

impl Timing {
    /// Returns the timing of a camera of which only the frame rate is known. Its frame is one line.
    pub const fn of_rate(fps: u32) -> Self {
        Self {
            pixel_rate: fps,
            line_length: 100,
            frame_length: 1,
            slack: 0,
            max_frame_length: 1,
            fps,
            min_exposure: 1,
            margin: 0,
            short_margin: None,
            step_bits: 0,
            frame_step: 0,
            exposure_step: 0,
            max_line_length: 0,
            line_unit: 0,
        }
    }

    /// Tells whether the lines are the sensor's real ones, unlike those of [`Self::of_rate`].
    pub const fn has_lines(&self) -> bool {
        self.max_frame_length > 1
    }

    /// Returns how many exposures a frame has.
    pub const fn exposures(&self) -> usize {
        match self.short_margin {
            Some(_) => 2,
            None => 1,
        }
    }

    /// Returns the number of lines nearest to `us` microseconds.
    pub fn lines(&self, us: u32) -> u32 {
        div_round(
            mul(us, self.pixel_rate),
            mul(self.line_length, US_PER_SECOND),
        )
    }

    /// Returns the microseconds that `lines` take.
    pub fn micros(&self, lines: u32) -> u32 {
        let pixels = mul(lines, self.line_length);
        div_round(
            pixels.saturating_mul(US_PER_SECOND.into()),
            self.pixel_rate.into(),
        )
    }

    /// Brings `length` into the range of frame lengths.
    pub fn fit_frame(&self, length: u32) -> u32 {
        let length = clamp(length, self.min_frame_length(), self.max_frame_length);
        self.whole(round_down(length, self.frame_step))
    }

    /// Returns the timing with the line that is nearest to `length` pixels, and never shorter than
    /// this one's.
    pub fn with_line(&self, length: u32) -> Self {
        let length = round_down(length, self.line_unit);
        let line_length = clamp(length, self.line_length, self.max_line_length);
        Self {
            line_length,
            fps: scale(self.fps, self.line_length, line_length).max(1),
            ..*self
        }
    }

    /// Raises the margin to `lines`, unless the shortest frame has no room for that.
    pub fn widen_margin(&mut self, lines: u32) {
        let wider = Self {
            margin: self.margin.max(lines),
            ..*self
        };
        let limits = wider.exposure_limits(self.min_frame_length());
        if limits.iter().all(|(least, most)| least <= most) {
            *self = wider;
        }
    }

    /// Returns what the sensor counts for a line.
    pub fn line_counts(&self) -> u32 {
        self.line_length.checked_div(self.line_unit).unwrap_or(0)
    }

    /// Rounds an exposure of `lines` down to one that the sensor has.
    pub fn whole_exposure(&self, lines: u32) -> u32 {
        self.whole(round_down(lines, self.exposure_step))
    }

    /// Returns the lines in the shortest frame.
    pub fn min_frame_length(&self) -> u32 {
        self.frame_length.saturating_sub(self.slack)
    }

    /// Returns what the sensor counts for `lines`.
    pub fn counts(&self, lines: u32) -> u32 {
        lines.wrapping_shr(self.step_bits.into())
    }

    /// Rounds `lines` down to whole counts.
    pub fn whole(&self, lines: u32) -> u32 {
        self.counts(lines).wrapping_shl(self.step_bits.into())
    }

    /// Returns the frame length for `fps`, where 0 means the default.
    pub fn frame_at(&self, fps: u32) -> u32 {
        match fps {
            0 => self.frame_length,
            _ => self.fit_frame(scale(self.frame_length, self.fps, fps)),
        }
    }

    /// Returns the rate of frames of `length` lines.
    pub fn fps_of(&self, length: u32) -> u32 {
        scale(self.fps, self.frame_length, length)
    }

    /// Returns the frame length whose nominal period is `us` microseconds of exposure.
    pub fn frame_lasting(&self, us: u32) -> u32 {
        self.frame_at(div(mul(100, US_PER_SECOND), us.into()).max(1))
    }

    /// Returns the shortest frame that holds `exposure` uncut.
    pub fn frame_holding(&self, [long, short]: [u32; EXPOSURES]) -> u32 {
        let lines = match self.short_margin {
            None => long.saturating_add(self.margin),
            Some(short_margin) => (long.saturating_add(short).saturating_add(self.margin))
                .max(short.saturating_add(short_margin)),
        };
        self.fit_frame(lines.saturating_add(self.frame_step.saturating_sub(1)))
    }

    /// Returns the least and the most lines of each exposure in a frame of `length`.
    ///
    /// Without HDR the short exposure is unused, and only kept for later.
    pub fn exposure_limits(&self, length: u32) -> [(u32, u32); EXPOSURES] {
        let whole = |lines| self.whole_exposure(lines);
        let (min, room) = (self.min_exposure, whole(length.saturating_sub(self.margin)));
        let Some(short_margin) = self.short_margin else {
            return [(min, room), (min, self.max_frame_length)];
        };
        let under_half = room.saturating_sub(1) >> 1;
        [
            (
                min.saturating_add(self.exposure_step.max(1)),
                room.saturating_sub(min),
            ),
            (
                min,
                whole(length.saturating_sub(short_margin).min(under_half)),
            ),
        ]
    }

    /// Returns the exposures nearest to those given that a frame of `length` allows.
    ///
    /// The short exposure stays below the long one, and the long one yields when the two do not fit
    /// together.
    pub fn fit(&self, length: u32, [long, short]: [u32; EXPOSURES]) -> [u32; EXPOSURES] {
        let [(long_min, long_max), (short_min, short_max)] = self.exposure_limits(length);
        let long = self.whole_exposure(clamp(long, long_min, long_max));
        if self.short_margin.is_none() {
            return [long, clamp(short, short_min, short_max)];
        }
        let short = self.whole_exposure(clamp(
            short,
            short_min,
            short_max.min(long.saturating_sub(1)),
        ));
        let room = length.saturating_sub(self.margin).saturating_sub(short);
        [long.min(self.whole_exposure(room)), short]
    }
}
