// SPDX-License-Identifier: GPL-2.0

//! Getting settings into a sensor so that they show in the same frame.

use super::settings::Settings;
use crate::{
    linux::trace::{self, TracedSetting},
    portable::{control::MAX_CONTROLS, register::Batch, timing::Timing},
    sen_core::{borrowed, vd::Vd, Bus, Driver, Flip, Set},
};
use core::cmp::Ordering;
use kernel::prelude::{KBox, Result, GFP_KERNEL};

/// Settings as register writes, by when they have to be sent.
#[derive(Default)]
struct Encoded {
    /// Frame length and exposure.
    timing: Batch,
    gain: Batch,
}

/// Sends settings to one sensor.
pub(crate) struct Updater {
    pub(crate) vd: Vd,
    /// The values that the chip has, or will get from the queue. Empty if they are unknown.
    known: Encoded,
    /// The frame length that `known` holds.
    frame_length: Option<u32>,
    /// The pixels of a line that the chip has, or will get.
    line_length: Option<u32>,
    /// The flips in the chip, if known. Like the fields after it, they are tied to no frame.
    flip: Option<Flip>,
    test_pattern: Option<u32>,
    controls: Option<[u32; MAX_CONTROLS]>,
}

impl Updater {
    #[inline(never)] // Keeps the large updater out of the caller's stack frame.
    pub(crate) fn new(vd: Vd) -> Result<KBox<Self>> {
        let this = Self {
            vd,
            known: Encoded::default(),
            frame_length: None,
            line_length: None,
            flip: None,
            test_pattern: None,
            controls: None,
        };
        Ok(KBox::new(this, GFP_KERNEL)?)
    }

    /// Makes the next update write everything.
    pub(crate) fn forget(&mut self) {
        self.known = Encoded::default();
        self.vd.forget();
        (self.frame_length, self.line_length) = (None, None);
        (self.flip, self.test_pattern, self.controls) = (None, None, None);
    }

    /// Notes that loading a mode has given the chip the line of `timing`.
    pub(crate) fn assume_line(&mut self, timing: &Timing) {
        self.line_length = Some(timing.line_length);
    }

    /// Stops waiting for frame starts. Writes that were not sent go with the next update.
    pub(crate) fn stop(&mut self) {
        if self.vd.stop().is_err() {
            self.forget();
        }
    }

    /// Sends what has changed. With a `running` sensor, frames see all of it or none.
    pub(crate) fn update(
        &mut self,
        chip: &mut dyn Driver,
        bus: &Bus,
        settings: &Settings,
        running: bool,
    ) -> Result {
        let (mut new, length) = (Encoded::default(), settings.frame_length);
        let (timing, is_new_length) = (settings.timing(), self.frame_length != Some(length));
        let is_new_line = self.line_length != Some(timing.line_length);
        if is_new_line && timing.max_line_length != 0 {
            chip.set_line_length(&mut new.timing, timing.line_counts())?;
        }
        if is_new_length {
            chip.chgfps(&mut new.timing, length)?;
        }
        chip.set_expt(
            &mut new.timing,
            settings.in_use(&settings.levels.exposure),
            length,
        )?;
        let codes = settings
            .levels
            .gain
            .map(|gain| settings.info().gain.codes(gain));
        chip.set_gain(&mut new.gain, settings.in_use(&codes))?;
        // After an error nobody knows what the chip holds.
        (self.write_untimed(chip, bus, settings))
            .and_then(|()| self.send_changes(bus, settings, &mut new, running))
            .inspect_err(|_| self.forget())?;
        if is_new_length || is_new_line {
            (self.frame_length, self.line_length) = (Some(length), Some(timing.line_length));
            self.vd.clock().set_period(timing.micros(length));
        }
        Ok(())
    }

    #[inline(never)] // Keeps its locals off the stack of every batch.
    fn write_untimed(&mut self, chip: &mut dyn Driver, bus: &Bus, settings: &Settings) -> Result {
        let Settings {
            flip, test_pattern, ..
        } = *settings;
        // A batch that came between two rows could select another page for the second.
        let mut set_cfg = |set| self.vd.exclusive(|| chip.set_cfg(bus, set));
        if self.flip.replace(flip) != Some(flip) {
            set_cfg(Set::FlipType(flip, &settings.setup.mode))?;
        }
        if self.test_pattern.replace(test_pattern) != Some(test_pattern)
            && !settings.info().test_patterns.is_empty()
        {
            set_cfg(Set::TestPattern(test_pattern))?;
        }
        let count = settings.info().controls.len();
        if count > 0 && self.controls != Some(settings.controls) {
            let old = self.controls.replace(settings.controls);
            self.vd.clock().set_triggered(settings.is_triggered());
            for (index, &value) in settings.controls.iter().enumerate().take(count) {
                if old.and_then(|old| old.get(index).copied()) != Some(value) {
                    set_cfg(Set::Control(index, value))?;
                }
            }
        }
        Ok(())
    }

    fn send_changes(
        &mut self,
        bus: &Bus,
        settings: &Settings,
        new: &mut Encoded,
        running: bool,
    ) -> Result {
        let (Encoded { timing, gain }, info) = (new, settings.info());
        timing.keep_changes(&mut self.known.timing)?;
        gain.keep_changes(&mut self.known.gain)?;
        if timing.is_empty() && gain.is_empty() {
            return Ok(());
        } else if !running {
            return self.vd.load([timing, gain]);
        }
        trace_request(bus, settings, timing, gain);
        let (first, second) = match info.delays.gain.cmp(&info.delays.exposure) {
            Ordering::Less => (&*timing, &*gain),
            Ordering::Greater => (&*gain, &*timing),
            // A sensor that is a frame quicker than the one whose name it has gets its writes
            // later.
            Ordering::Equal if info.is_borrowed && info.delays.gain < borrowed::DELAY => {
                (&Batch::EMPTY, timing.merge(gain).map(|()| &*timing)?)
            }
            Ordering::Equal => (timing.merge(gain).map(|()| &*timing)?, &Batch::EMPTY),
        };
        self.vd.submit([first, second])
    }
}

#[inline(never)] // Keeps its locals off the stack of every batch.
fn trace_request(bus: &Bus, settings: &Settings, timing: &Batch, gain: &Batch) {
    trace::request(bus.device(), || {
        let ([us, _], [ratio, _]) = (settings.exposure_us(), settings.gain_ratio());
        let delays = settings.info().delays;
        [(us, delays.exposure, timing), (ratio, delays.gain, gain)].map(|(value, delay, batch)| {
            TracedSetting {
                value,
                delay: delay.into(),
                bytes: batch.bytes(),
            }
        })
    });
}
