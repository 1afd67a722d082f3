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

/// Sends settings to one sensor.
pub(crate) struct Updater {
    pub(crate) vd: Vd,
    /// What the chip has or will get from the queue. Empty if that is unknown.
    known: Encoded,
    /// The frame length that `known` holds.
    frame_length: Option<u32>,
    /// For how long after its start a frame of this mode can take a write.
    young: Delta,
    /// What the chip has of the settings that are tied to no frame.
    flip: Option<Flip>,
    test_pattern: Option<u32>,
    told_of_no_vd: bool,
}

impl Updater {
    pub(crate) fn new(bus: &Bus, info: &Arc<SensorInfo>) -> Result<Self> {
        Ok(Self {
            vd: Vd::new(bus, info)?,
            known: Encoded::default(),
            frame_length: None,
            young: Delta::ZERO,
            flip: None,
            test_pattern: None,
            told_of_no_vd: false,
        })
    }

    /// Makes the next update write everything.
    pub(crate) fn forget(&mut self) {
        self.known = Encoded::default();
        (self.frame_length, self.flip, self.test_pattern) = (None, None, None);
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
        let (mut new, length) = (Encoded::default(), settings.frame_length);
        let (timing, is_new_length) = (settings.timing(), self.frame_length != Some(length));
        if is_new_length {
            chip.chgfps(&mut new.timing, length)?;
            self.young = Delta::from_micros((timing.micros(timing.min_frame_length()) / 2).into());
        }
        chip.set_expt(
            &mut new.timing,
            settings.in_use(&settings.levels.exposure),
            length,
        )?;
        chip.set_gain(&mut new.gain, settings.in_use(&settings.levels.gain))?;
        // After an error nobody knows what the chip holds.
        (self.write_untimed(chip, bus, settings))
            .and_then(|()| self.send_changes(bus, settings, &mut new, running))
            .inspect_err(|_| self.forget())?;
        if is_new_length {
            self.frame_length = Some(length);
            self.vd.clock().set_period(timing.micros(length));
        }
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
            return info.bracket.write_all(bus, [timing, gain, &Batch::EMPTY]);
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
        self.vd.submit(first, second, self.young)
    }

    /// Writes under the sensor's hold. That takes every value, changed or not, as
    /// a group may replace an earlier one that the sensor has not launched yet.
    #[inline(never)] // Its frame would be that of every update.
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
            info.bracket.write_all(bus, [begin, &all, end])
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
