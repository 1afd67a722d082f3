// SPDX-License-Identifier: GPL-2.0

//! Getting settings into a sensor so that they show in the same frame.

use super::settings::Settings;
use crate::{
    linux::trace::{self, Change},
    portable::register::Batch,
    sen_core::{
        log::Level,
        vd::{Source, Vd},
        Bus, Driver, Flip, SensorInfo, Set,
    },
};
use core::cmp::Ordering;
// Not the whole prelude, whose `Init::chain` hides `Iterator::chain`.
use kernel::{
    prelude::{fmt, Result},
    sync::Arc,
    time::Delta,
};

/// Settings as register writes, by when they have to be sent.
#[derive(Default)]
struct Encoded {
    /// Frame length and exposure.
    timing: Batch,
    gain: Batch,
}

impl Encoded {
    fn fill(&mut self, chip: &mut dyn Driver, settings: &Settings) -> Result {
        let length = settings.frame_length;
        let exposure = settings.in_use(&settings.exposure);
        chip.chgfps(&mut self.timing, length)?;
        chip.set_expt(&mut self.timing, exposure, length)?;
        chip.set_gain(&mut self.gain, settings.in_use(&settings.gain))
    }
}

/// Sends settings to one sensor.
pub(crate) struct Updater {
    pub(crate) vd: Vd,
    /// What the chip has or will get from the queue. Empty if that is unknown.
    known: Encoded,
    /// The same, for what is tied to no frame.
    flip: Option<Flip>,
    test_pattern: Option<u32>,
    told_of_no_vd: bool,
}

impl Updater {
    pub(crate) fn new(bus: &Bus, info: &Arc<SensorInfo>) -> Result<Self> {
        Ok(Self {
            vd: Vd::new(bus, info)?,
            known: Encoded::default(),
            flip: None,
            test_pattern: None,
            told_of_no_vd: false,
        })
    }

    /// Makes the next update write everything.
    pub(crate) fn forget(&mut self) {
        (self.known, self.flip, self.test_pattern) = (Encoded::default(), None, None);
    }

    /// Ends the waiting for frames. What did not get out goes with the next update.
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
        let mut new = Encoded::default();
        new.fill(chip, settings)?;
        // After an error nobody knows what the chip holds.
        (self.write_untimed(chip, bus, settings))
            .and_then(|()| self.send_changes(bus, settings, &mut new, running))
            .inspect_err(|_| self.forget())?;
        (self.vd.clock()).set_period(settings.timing().micros(settings.frame_length));
        Ok(())
    }

    fn write_untimed(&mut self, chip: &mut dyn Driver, bus: &Bus, settings: &Settings) -> Result {
        let Settings {
            flip, test_pattern, ..
        } = *settings;
        if self.flip.replace(flip) != Some(flip) {
            chip.set_cfg(bus, Set::FlipType(flip, &settings.setup.mode))?;
        }
        if self.test_pattern.replace(test_pattern) != Some(test_pattern)
            && !settings.info().test_patterns.is_empty()
        {
            chip.set_cfg(bus, Set::TestPattern(test_pattern))?;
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
            return info.bracket.write(bus, timing.bytes().chain(gain.bytes()));
        }
        trace_request(bus, settings, timing, gain);
        if let Source::None | Source::Lost = self.vd.source() {
            return self.write_held(bus, info);
        }
        let (first, second) = match info.delays.gain.cmp(&info.delays.exposure) {
            Ordering::Less => (&*timing, &*gain),
            Ordering::Greater => (&*gain, &*timing),
            Ordering::Equal => (timing.merge(gain).map(|()| &*timing)?, &Batch::EMPTY),
        };
        let shortest = settings
            .timing()
            .micros(settings.timing().min_frame_length());
        self.vd
            .submit(first, second, Delta::from_micros((shortest / 2).into()))
    }

    /// Writes under the sensor's hold. That takes every value, changed or not, as
    /// a group may replace an earlier one that the sensor has not launched yet.
    fn write_held(&mut self, bus: &Bus, info: &SensorInfo) -> Result {
        if !core::mem::replace(&mut self.told_of_no_vd, true) {
            let outcome = match info.delays.gain.cmp(&info.delays.exposure) {
                Ordering::Less => "gain will act one frame before exposure",
                Ordering::Greater => "gain will act one frame after exposure",
                Ordering::Equal if info.hold.is_empty() => "writing at once",
                Ordering::Equal => "using the sensor's group hold",
            };
            Level::Warning.log(bus.device(), fmt!("no VD source: {outcome}"));
        }

        let mut all = self.known.timing;
        all.merge(&self.known.gain)?;
        self.vd.bypass(&all, || {
            let [begin, end] = &info.hold.resolve(bus)?;
            info.bracket
                .write(bus, begin.bytes().chain(all.bytes()).chain(end.bytes()))
        })
    }
}

fn trace_request(bus: &Bus, settings: &Settings, timing: &Batch, gain: &Batch) {
    trace::request(bus.device(), || {
        let ([us, _], [ratio, _]) = (settings.exposure_us(), settings.gain_ratio());
        let delays = settings.info().delays;
        [(us, delays.exposure, timing), (ratio, delays.gain, gain)].map(|(value, delay, batch)| {
            Change {
                value,
                delay: delay.into(),
                bytes: batch.bytes(),
            }
        })
    });
}
