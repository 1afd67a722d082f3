// SPDX-License-Identifier: GPL-2.0

//! The one state behind V4L2 and `/proc`: a sensor's mode, exposure, gain and flips.
//!
//! A change is worked out on a copy, and lasts only if the chip takes it.

use crate::{
    linux::v4l2::Format,
    portable::{
        cfg,
        command::{ModeRequest, Request},
        control::{is_triggered, MAX_CONTROLS},
        gain::{Amplifiers, Gain, UNITY},
        timing::{Timing, EXPOSURES},
    },
    sen_core::{Flip, SensorInfo, Setup},
};
use kernel::sync::Arc;

/// The exposure of a sensor that nobody has set up.
pub(crate) const DEFAULT_EXPOSURE_US: u32 = 10_000;

/// The short exposure starts as the long one divided by this.
const DEFAULT_HDR_RATIO: u32 = 8;

/// The settings that auto exposure changes in every frame. No other setting depends on them.
#[derive(Clone, Copy)]
pub(crate) struct Levels {
    /// The exposures in lines, which fit into the frame.
    pub(crate) exposure: [u32; EXPOSURES],
    /// The gain of each exposure, as steps that the amplifiers really have.
    pub(crate) gain: [Gain; EXPOSURES],
}

/// A sensor's settings, in its own units.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) setup: Arc<Setup>,
    /// The mode's timing, with the line's length in force.
    timing: Timing,
    /// The request that chose the mode, unless it was chosen outright.
    pub(crate) mode_request: Option<ModeRequest>,
    /// The frame length that was asked for, which is `chg_fps`.
    pub(crate) asked_length: u32,
    /// The frame length in force, which is `cur_fps`. A long exposure raises it above
    /// `asked_length`.
    pub(crate) frame_length: u32,
    pub(crate) levels: Levels,
    pub(crate) flip: Flip,
    pub(crate) test_pattern: u32,
    /// The value of each of [`SensorInfo::controls`].
    pub(crate) controls: [u32; MAX_CONTROLS],
}

impl Settings {
    /// Starts from the cfg file's PRESET and DIRECTION, or else the defaults.
    pub(crate) fn new(
        setup: &Arc<Setup>,
        cfg: &cfg::CfgSettings,
        controls: [u32; MAX_CONTROLS],
    ) -> Self {
        let (info, length) = (&setup.sensor, setup.mode.timing.frame_length);
        let exposure = cfg.expt_time.unwrap_or(DEFAULT_EXPOSURE_US);
        let mut settings = Self {
            setup: setup.clone(),
            timing: setup.mode.timing,
            mode_request: None,
            asked_length: length,
            frame_length: length,
            levels: Levels {
                exposure: [0; EXPOSURES],
                gain: [info.gain.split(cfg.gain_ratio.unwrap_or(UNITY)); EXPOSURES],
            },
            flip: Flip {
                horizontal: cfg.mirror == Some(true) && info.flips.horizontal,
                vertical: cfg.flip == Some(true) && info.flips.vertical,
            },
            test_pattern: 0,
            controls,
        };
        settings.expose([exposure, exposure / DEFAULT_HDR_RATIO]);
        settings
    }

    pub(crate) fn timing(&self) -> &Timing {
        &self.timing
    }

    /// Returns the item of `SYNC_MODES` that is in force.
    pub(crate) fn sync_mode(&self) -> u32 {
        let index = self.info().sync_control();
        index
            .and_then(|index| self.controls.get(index).copied())
            .unwrap_or(0)
    }

    /// Tells whether each frame waits for a pulse.
    pub(crate) fn is_triggered(&self) -> bool {
        is_triggered(self.sync_mode())
    }

    pub(crate) fn info(&self) -> &SensorInfo {
        &self.setup.sensor
    }

    /// Returns the format on the bus.
    pub(crate) fn format(&self) -> Format {
        self.setup.format(self.flip)
    }

    /// Returns the exposures in microseconds.
    pub(crate) fn exposure_us(&self) -> [u32; EXPOSURES] {
        self.levels
            .exposure
            .map(|lines| self.timing().micros(lines))
    }

    /// Returns the gains in thousandths.
    pub(crate) fn gain_ratio(&self) -> [u32; EXPOSURES] {
        let [long, short] = self.levels.gain.map(|gain| self.info().gain.ratio(gain));
        [
            long,
            if self.info().has_short_gain {
                short
            } else {
                long
            },
        ]
    }

    /// Returns the items of `values` that the mode has an exposure for.
    pub(crate) fn in_use<'a, T>(&self, values: &'a [T; EXPOSURES]) -> &'a [T] {
        values.get(..self.timing().exposures()).unwrap_or(values)
    }

    /// Brings `new` within what the frame and the amplifiers allow.
    pub(crate) fn fit_levels(&self, new: &mut Levels) {
        let Amplifiers {
            analogue,
            digital,
            unit,
        } = &self.info().gain;
        new.exposure = self.timing().fit(self.frame_length, new.exposure);
        for (new, old) in new.gain.iter_mut().zip(&self.levels.gain) {
            if new.analogue != old.analogue && unit.is_none() {
                new.analogue = analogue.quantise(new.analogue);
            }
            if new.digital != old.digital {
                new.digital = digital.quantise(new.digital);
            }
        }
    }

    /// Brings the exposures within what the frame allows.
    fn fit(&mut self) {
        self.levels.exposure = self.timing().fit(self.frame_length, self.levels.exposure);
    }

    /// Sets the frame length as V4L2 does: the exposure is cut to fit.
    pub(crate) fn set_frame_length(&mut self, length: u32) {
        self.asked_length = self.timing().fit_frame(length);
        self.frame_length = self.asked_length;
        self.fit();
    }

    /// Sets the pixels in a line. Frame and exposures keep their counts of lines.
    pub(crate) fn set_line_length(&mut self, length: u32) {
        self.timing = self.setup.mode.timing.with_line(length);
    }

    /// Moves to another mode, with that mode's own line and the exposure times kept.
    ///
    /// A frame rate that was chosen stays unless the size changes. So does a frame that a
    /// long exposure has stretched.
    pub(crate) fn set_mode(&mut self, setup: Arc<Setup>) {
        self.mode_request = None;
        if setup.index == self.setup.index {
            return;
        }
        let (old, new) = (*self.timing(), setup.mode.timing);
        let stretched = self.frame_length > self.asked_length;
        let chosen = self.asked_length != old.frame_length;
        self.asked_length = if chosen && setup.mode.size == self.setup.mode.size {
            new.fit_frame(new.lines(old.micros(self.asked_length)))
        } else {
            new.frame_length
        };
        self.levels.exposure = self.exposure_us().map(|us| new.lines(us));
        self.frame_length = if stretched {
            self.asked_length
                .max(new.frame_holding(self.levels.exposure))
        } else {
            self.asked_length
        };
        (self.setup, self.timing) = (setup, new);
        self.fit();
    }

    /// Applies a request as ctl_sen does: a long exposure slows the frames down.
    pub(crate) fn request(&mut self, request: &Request) {
        let timing = *self.timing();
        if let Some(fps) = request.fps {
            self.asked_length = timing.frame_at(fps);
            self.frame_length = self
                .asked_length
                .max(timing.frame_holding(self.levels.exposure));
        }
        if request.expt != [None; EXPOSURES] {
            let mut us = self.exposure_us();
            for (us, wanted) in us.iter_mut().zip(request.expt) {
                *us = wanted.unwrap_or(*us);
            }
            self.expose(us);
        }
        for (gain, wanted) in self.levels.gain.iter_mut().zip(request.gain) {
            *gain = wanted.map_or(*gain, |ratio| self.setup.sensor.gain.split(ratio));
        }
        self.flip = request.flip.unwrap_or(self.flip);
    }

    fn expose(&mut self, us: [u32; EXPOSURES]) {
        let timing = *self.timing();
        let total = (self.in_use(&us).iter()).fold(0, |sum: u32, &us| sum.saturating_add(us));
        self.frame_length = self.asked_length.max(timing.frame_lasting(total));
        self.levels.exposure = us.map(|us| timing.lines(us));
        self.fit();
    }
}
