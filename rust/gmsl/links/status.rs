// SPDX-License-Identifier: GPL-2.0

//! Counting a link's errors, finding where it fails, and resetting one whose pipe is ill.

use super::Hub;
use crate::{
    gmsl::{
        deserializer::{Faults, LINKS},
        input::Input,
        link::{Link, Stage},
    },
    sen_core::log::Level,
};
use kernel::{
    prelude::*,
    time::{Delta, Instant},
};

/// For this long after a restart, a link shows the stage that it was restarted for.
const RESTART_TIME: Delta = Delta::from_millis(1000);

/// One look is not enough, since a pipe that has just started or been reset shows errors too.
const BAD_LOOKS: u8 = 2;
const BETWEEN_LOOKS: Delta = Delta::from_millis(500);

impl Hub {
    /// Adds the chip's counts, which clear when they are read, to those of `links`.
    pub(crate) fn count_faults(&self, links: &mut [Link], which: u32) -> Result {
        let mut faults = [Faults::default(); LINKS as usize];
        let result = self.chip.take_faults(which, &mut faults);
        for (input, link) in self.inputs.iter().zip(links) {
            let (all, new) = (
                &mut link.faults,
                faults.get(usize::from(input.link)).ok_or(EINVAL)?,
            );
            all.decode = all.decode.saturating_add(new.decode);
            all.idle = all.idle.saturating_add(new.idle);
            all.overflows = all.overflows.saturating_add(new.overflows);
            all.pipe = all.pipe.saturating_add(new.pipe);
            link.troubled |= new.pipe != 0 || new.overflows != 0;
        }
        result
    }

    /// Looks at the running pipes. One that stays ill gets one reset for each start of its camera.
    pub(crate) fn check_pipes(&self) -> Result {
        let is_watched = |input: &Input, link: &Link| {
            link.looked_at.elapsed() > BETWEEN_LOOKS
                && link.running.is_some()
                && link.stage == Stage::Up
                && !self.is_retraining(input.link)
        };
        let mut links = self.links.lock();
        let watched = (self.inputs.iter().zip(links.iter())).filter(|(a, b)| is_watched(a, b));
        let watched = watched.fold(0, |mask, (input, _)| mask | 1 << input.link);
        if watched == 0 {
            return Ok(());
        }
        self.count_faults(&mut links, watched)?;
        for (input, link) in self.inputs.iter().zip(links.iter_mut()) {
            if watched & 1 << input.link == 0 {
                continue;
            }
            link.looked_at = Instant::now();
            if link.treated {
                continue;
            }
            let is_ill = core::mem::take(&mut link.troubled)
                || !self.chip.has_video_lock(input.link)?
                    && self.serializer(input).has_pixel_clock() == Ok(true);
            link.bad_looks = if is_ill {
                link.bad_looks.saturating_add(1)
            } else {
                0
            };
            if link.bad_looks == BAD_LOOKS {
                self.log(
                    Level::Warning,
                    input,
                    fmt!("its pipe shows errors, and it is reset"),
                );
            }
        }
        drop(links);
        self.retrain(
            |link| link.running.is_some() && link.bad_looks >= BAD_LOOKS && !link.treated,
            |link| (link.treated, link.resets) = (true, link.resets.saturating_add(1)),
        )
    }

    /// Looks at the hardware, and names the first stage up to the pipe that fails.
    pub(crate) fn first_failure(&self, input: &Input, link: &Link) -> Result<Option<&'static str>> {
        let serializer = self.serializer(input);
        let answers = |&(alias, _): &(u16, u16)| self.bus.client().at(alias).answers();
        let restarting = (link.restarted)
            .filter(|&(at, stage)| stage != Stage::Up && at.elapsed() < RESTART_TIME);
        // No reset can begin meanwhile, as the caller has the links.
        self.await_training(input.link);
        Ok(Some(if let Some((_, stage)) = restarting {
            stage.lack()
        } else if link.stage == Stage::Power {
            Stage::Power.lack()
        } else if self.chip.locked_links(1 << input.link)? == 0 {
            Stage::Lock.lack()
        } else if link.stage != Stage::Up || !serializer.answers() {
            Stage::Serializer.lack()
        } else if !link.has_sensor {
            "sensor"
        } else if link.running.is_none() {
            return Ok(None);
        } else if !serializer.has_pixel_clock()? {
            match link.settings.slots.iter().flatten().any(answers) {
                true => "pixel_clock",
                false => "sensor",
            }
        } else if !self.chip.has_video_lock(input.link)? {
            "video_lock"
        } else {
            return Ok(None);
        }))
    }
}
