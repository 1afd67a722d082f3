// SPDX-License-Identifier: GPL-2.0

//! Automatic exposure through a sensor's V4L2 controls, within its frame period.
//!
//! Only the exposure is known to be linear. So the gain moves in coarse steps, whatever its law,
//! and the exposure does the rest.

use crate::{
    picture::MIDDLE_GREY,
    v4l2::{
        subdev::Subdev,
        uapi::{V4L2_CID_ANALOGUE_GAIN, V4L2_CID_EXPOSURE},
    },
};

/// After how many frames a change has surely shown.
const SETTLING: u32 = 5;
/// By how much of itself the level may be off.
const TOLERANCE: f32 = 0.06;
/// The most by which one step changes the exposure.
const MAX_STEP: f32 = 8.0;
/// The gain falls once the exposure is below this share of the longest.
const SHORT: f32 = 0.4;

pub struct AutoExposure {
    sensor: Subdev,
    /// The frame after which the controls were last changed.
    changed: Option<u32>,
}

/// Returns the gain's next code, for a picture that should become `ratio` times as bright.
fn step_gain(code: u32, [least, most]: [u32; 2], ratio: f32) -> u32 {
    // A code that starts well above 0 is in proportion to the gain. With others, a doubling is
    // about an eighth of the range.
    let doubling = if least >= 8 {
        code
    } else {
        most.saturating_sub(least) / 8
    };
    let change = (doubling as f32 * ratio.log2().clamp(-0.5, 1.0)).round();
    let change = change.abs().max(1.0).copysign(ratio - 1.0) as i32;
    code.saturating_add_signed(change).min(most).max(least)
}

impl AutoExposure {
    /// Returns `None` for a camera without an exposure.
    pub fn new(sensor: Subdev) -> Option<Self> {
        sensor.control(V4L2_CID_EXPOSURE).ok()?;
        Some(Self {
            sensor,
            changed: None,
        })
    }

    /// Reacts to the `level` of the frame with that number.
    pub fn follow(&mut self, sequence: u32, level: f32) {
        if self
            .changed
            .is_none_or(|it| sequence.wrapping_sub(it) >= SETTLING)
        {
            let ratio = (MIDDLE_GREY / level.max(MIDDLE_GREY / MAX_STEP)).max(1.0 / MAX_STEP);
            // A sensor that is being recovered may refuse a control, and a later frame tries again.
            self.changed = self.adjust(ratio).is_ok_and(|it| it).then_some(sequence);
        }
    }

    /// Tells whether it has changed a control.
    fn adjust(&self, ratio: f32) -> std::io::Result<bool> {
        let read = |id| Ok::<_, std::io::Error>((self.sensor.control(id)?, self.sensor.range(id)?));
        let (lines, [shortest, longest]) = read(V4L2_CID_EXPOSURE)?;
        let (gain, range) = read(V4L2_CID_ANALOGUE_GAIN).unwrap_or_default();
        let wanted = lines.max(1) as f32 * ratio;
        let is_right = (ratio - 1.0).abs() <= TOLERANCE;
        let (new_lines, new_gain) = match wanted / longest.max(1) as f32 {
            share if share < SHORT && gain > range[0] => {
                (wanted, step_gain(gain, range, share / (2.0 * SHORT)))
            }
            _ if is_right => return Ok(false),
            share if share > 1.0 + TOLERANCE => (wanted, step_gain(gain, range, share)),
            _ => (wanted, gain),
        };
        let new_lines = (new_lines.round() as u32).min(longest).max(shortest);
        for (id, old, new) in [
            (V4L2_CID_EXPOSURE, lines, new_lines),
            (V4L2_CID_ANALOGUE_GAIN, gain, new_gain),
        ] {
            if new != old {
                self.sensor.set_control(id, new)?;
            }
        }
        Ok((new_lines, new_gain) != (lines, gain))
    }
}
