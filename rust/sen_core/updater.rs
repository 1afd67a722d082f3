// SPDX-License-Identifier: GPL-2.0

//! Getting settings into a sensor so that they show in the same frame.

use super::{
    log::Level,
    settings::Settings,
    vd::{Source, Vd},
    Bus, Driver, Set,
};
use crate::{
    linux::trace::{self, Change},
    portable::register::{table_bytes, Batch},
};
// Not the whole prelude, whose `Init::chain` hides `Iterator::chain`.
use kernel::{
    prelude::{fmt, Result},
    time::Delta,
};

/// Settings as register writes, by when they have to be sent.
#[derive(Default)]
struct Encoded {
    /// Frame length and exposure.
    timing: Batch,
    gain: Batch,
    /// Flips and test pattern, which are tied to no frame.
    other: Batch,
}

impl Encoded {
    fn fill(&mut self, chip: &mut (impl Driver + ?Sized), settings: &Settings) -> Result {
        let length = settings.frame_length;
        let exposure = settings.in_use(&settings.exposure);
        chip.chgfps(&mut self.timing, length)?;
        chip.set_cfg(&mut self.timing, Set::Expt(exposure, length))?;
        chip.set_cfg(&mut self.gain, Set::Gain(settings.in_use(&settings.gain)))?;
        chip.set_cfg(
            &mut self.other,
            Set::FlipType(settings.flip, settings.setup.mode),
        )?;
        if !settings.info.test_patterns.is_empty() {
            chip.set_cfg(&mut self.other, Set::TestPattern(settings.test_pattern))?;
        }
        Ok(())
    }
}

/// Sends settings to one sensor.
pub(super) struct Updater {
    pub(super) vd: Vd,
    /// What the chip has or will get from the queue. Empty if that is unknown.
    known: Encoded,
    told_of_no_vd: bool,
}

impl Updater {
    pub(super) fn new(bus: &Bus) -> Result<Self> {
        Ok(Self {
            vd: Vd::new(bus)?,
            known: Encoded::default(),
            told_of_no_vd: false,
        })
    }

    /// Makes the next update write everything.
    pub(super) fn forget(&mut self) {
        self.known = Encoded::default();
    }

    /// Ends the waiting for frames. What did not get out goes with the next update.
    pub(super) fn stop(&mut self) {
        if self.vd.stop().is_err() {
            self.forget();
        }
    }

    /// Sends what has changed. With a `running` sensor, frames see all of it or none.
    pub(super) fn update(
        &mut self,
        chip: &mut (impl Driver + ?Sized),
        bus: &Bus,
        settings: &Settings,
        running: bool,
    ) -> Result {
        let mut new = Encoded::default();
        new.fill(chip, settings)?;
        // After an error nobody knows what the chip holds.
        (self.send_changes(bus, settings, &mut new, running)).inspect_err(|_| self.forget())?;
        (self.vd.clock()).set_period(settings.timing().micros(settings.frame_length));
        Ok(())
    }

    fn send_changes(
        &mut self,
        bus: &Bus,
        settings: &Settings,
        new: &mut Encoded,
        running: bool,
    ) -> Result {
        let Encoded {
            timing,
            gain,
            other,
        } = new;
        timing.keep_changes(&mut self.known.timing)?;
        gain.keep_changes(&mut self.known.gain)?;
        other.keep_changes(&mut self.known.other)?;

        if !other.is_empty() {
            bus.write_group(other.bytes())?;
        }
        if !running {
            return bus.write_group(timing.bytes().chain(gain.bytes()));
        } else if timing.is_empty() && gain.is_empty() {
            return Ok(());
        }
        trace_request(bus, settings, timing, gain);
        if let Source::None | Source::Lost = self.vd.source() {
            return self.write_held(bus, settings);
        }
        if !settings.info.sync_timing {
            timing.merge(&core::mem::take(gain))?;
        }
        let shortest = settings.timing().micros(settings.timing().frame_length);
        self.vd
            .submit(timing, gain, Delta::from_micros((shortest / 2).into()))
    }

    /// Writes under the sensor's hold. That takes every value, changed or not, as
    /// a group may replace an earlier one that the sensor has not launched yet.
    fn write_held(&mut self, bus: &Bus, settings: &Settings) -> Result {
        let info = settings.info;
        if !core::mem::replace(&mut self.told_of_no_vd, true) {
            let outcome = match (info.sync_timing, info.hold.begin.is_empty()) {
                (true, _) => "gain will act one frame before exposure",
                (false, true) => "writing at once",
                (false, false) => "using the sensor's group hold",
            };
            Level::Warning.log(bus.device(), fmt!("no VD source: {outcome}"));
        }

        let mut all = self.known.timing;
        all.merge(&self.known.gain)?;
        self.vd.bypass(&all, || {
            let (begin, end) = (table_bytes(info.hold.begin), table_bytes(info.hold.end));
            bus.write_group(begin.chain(all.bytes()).chain(end))
        })
    }
}

/// Exposure shows two frames after its write, and so does gain unless it needs `sync_timing`.
fn trace_request(bus: &Bus, settings: &Settings, timing: &Batch, gain: &Batch) {
    trace::request(bus.device(), || {
        let ([us, _], [ratio, _]) = (settings.exposure_us(), settings.gain_ratio());
        let gain_delay = if settings.info.sync_timing { 1 } else { 2 };
        [(us, 2, timing), (ratio, gain_delay, gain)].map(|(value, delay, batch)| Change {
            value,
            delay,
            bytes: batch.bytes(),
        })
    });
}
