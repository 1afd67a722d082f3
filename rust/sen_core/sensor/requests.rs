// SPDX-License-Identifier: GPL-2.0

//! Changes of a sensor's settings, from V4L2 and from `/proc`.

use super::{
    settings::{Levels, Settings},
    Sensor,
};
use crate::{
    portable::command::{ModeRequest, Request},
    sen_core::{
        channel::{require, Channel, Outcome, OutputState},
        Setup,
    },
};
use kernel::{prelude::*, sync::Arc};

impl Channel<Sensor> {
    /// Changes mode and frame rate as the vendor's core does, which starts the sensor.
    pub(in crate::sen_core) fn chgmode(
        &mut self,
        setup: Arc<Setup>,
        fps: u32,
        mode_request: Option<ModeRequest>,
    ) -> Outcome {
        self.base().need_power()?;
        let mut new = self.chip.settings.clone();
        new.set_mode(setup);
        new.mode_request = mode_request;
        new.request(&Request {
            fps: Some(fps),
            ..Request::default()
        });
        if self.output == OutputState::Off {
            return self.reload(new, OutputState::Running);
        }
        self.base().verify()?;
        self.apply(new)?;
        self.base().wakeup()
    }

    /// Changes settings in the vendor's units.
    pub(in crate::sen_core) fn set(&mut self, request: &Request) -> Outcome {
        self.base().need_power()?;
        let mut new = self.chip.settings.clone();
        let (flip, can) = (request.flip.unwrap_or_default(), new.info().flips);
        let possible = flip.horizontal <= can.horizontal && flip.vertical <= can.vertical;
        require(possible, EOPNOTSUPP, "that flip is not supported")?;
        let possible = (new.info().has_exposure || request.expt == [None; 2])
            && (new.info().has_gain() || request.gain == [None; 2])
            && (new.timing().has_lines() || request.fps.is_none());
        require(
            possible,
            EOPNOTSUPP,
            "the sensor's description does not say how to set that",
        )?;
        let short = [request.expt, request.gain]
            .iter()
            .any(|[_, short]| short.is_some());
        require(
            !short || new.setup.mode.is_hdr(),
            EINVAL,
            "this mode has no short exposure",
        )?;
        let has_gain = new.info().has_short_gain || matches!(request.gain, [_, None]);
        require(has_gain, EOPNOTSUPP, "both exposures have the same gain")?;
        new.request(request);
        self.apply(new)
    }

    /// Makes `new` the settings, and tells the chip if it has a mode loaded.
    pub(in crate::sen_core) fn apply(&mut self, new: Settings) -> Outcome {
        self.allow(&new)?;
        if new.setup.index != self.chip.settings.setup.index && self.output != OutputState::Off {
            return self.reload(new, self.output);
        }
        Ok(self.change(|settings| settings, new)?)
    }

    /// Like [`Self::apply`], for exposures and gains, which may change at any time.
    pub(in crate::sen_core) fn set_levels(&mut self, new: Levels) -> Result {
        self.change(|settings| &mut settings.levels, new)
    }

    /// Refuses settings that would change the format during a stream.
    fn allow(&self, new: &Settings) -> Outcome {
        let (old, idle) = (&self.chip.settings, !self.is_streaming());
        require(
            idle || new.setup.order(new.flip) == new.setup.order(old.flip),
            EBUSY,
            "that flip would change the Bayer order under a receiver",
        )?;
        require(
            idle || new.setup.index == old.setup.index,
            EBUSY,
            "a receiver is streaming another mode",
        )
    }

    /// Replaces a `part` of the settings, and puts it back if the chip does not take `new`.
    fn change<T>(&mut self, part: impl Fn(&mut Settings) -> &mut T, new: T) -> Result {
        let Sensor {
            settings,
            updater,
            driver,
            ..
        } = &mut self.chip;
        let old = core::mem::replace(part(settings), new);
        if self.output == OutputState::Off {
            return Ok(());
        }
        let running = self.output == OutputState::Running;
        (updater.update(&mut **driver, &self.resources.bus, settings, running))
            .inspect_err(|_| *part(settings) = old)
    }

    /// Loads `new` and goes on to `output`. After an error the old settings stand.
    fn reload(&mut self, new: Settings, output: OutputState) -> Outcome {
        self.allow(&new)?;
        // The stop is timed by the old mode.
        self.shut_down();
        let old = core::mem::replace(&mut self.chip.settings, new);
        Ok((self.base().bring_to(output)).inspect_err(|_| self.chip.settings = old)?)
    }
}
