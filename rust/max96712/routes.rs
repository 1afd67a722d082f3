// SPDX-License-Identifier: GPL-2.0

//! The default routes, and the controls that vary them.
//!
//! An unpatched kernel lets nobody set routes, and its receivers take stream 0 alone. So controls
//! and media links say which camera is stream 0, and what becomes of the others.

use super::wiring::Wiring;
use crate::gmsl::LINKS;
use crate::linux::{
    v4l2::{
        controls::{flag, id, Controls, CtrlHandler, Kind},
        Route,
    },
    workarounds::receivers::StreamZero,
};
use kernel::prelude::*;

// Mainline has not assigned this range.
pub(super) const STREAM_0_LINK: u32 = id::USER_BASE + 0x1f20;
const STREAM_0_MODE: u32 = id::USER_BASE + 0x1f21;

const LINK_NAMES: [&CStr; LINKS as usize] = [c"Link A", c"Link B", c"Link C", c"Link D"];

const MODES: [(&CStr, StreamZero); 3] = [
    (c"First", StreamZero::First),
    (c"Only", StreamZero::Only),
    (c"All", StreamZero::All),
];

/// What the controls have been set to.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// For each output, the sink pad that was last put on its stream 0.
    first: [Option<u32>; LINKS as usize],
    pub(super) mode: StreamZero,
    /// A bit for each sink pad whose media link the user has disabled.
    pub(super) unlinked: u32,
}

impl Choice {
    pub(super) fn new(wiring: &Wiring) -> Self {
        Self {
            first: [None; LINKS as usize],
            mode: wiring.stream_zero.unwrap_or(StreamZero::First),
            unlinked: 0,
        }
    }

    /// Creates the controls, if there are cameras to choose from.
    pub(super) fn add_controls(&self, wiring: &Wiring, handler: &mut CtrlHandler) -> Result {
        let Some(first) = wiring.sinks.first() else {
            return Ok(());
        };
        let mut links = [c""; LINKS as usize];
        for ((link, item), name) in (0..LINKS).zip(&mut links).zip(LINK_NAMES) {
            if wiring.sinks.iter().any(|sink| sink.link == link) {
                *item = name;
            }
        }
        // Writing the same value again brings the default routes back.
        let links = Kind::CustomMenu(c"Stream 0 Link", &links, first.link.into());
        handler.add(STREAM_0_LINK, links, flag::EXECUTE_ON_WRITE)?;

        let names = MODES.map(|(name, _)| name);
        let modes = Kind::CustomMenu(c"Stream 0 Mode", &names, self.mode_item());
        handler.add(STREAM_0_MODE, modes, 0)
    }

    /// Tells whether the media links let the camera of sink pad `pad` send.
    ///
    /// With every link disabled, as `media-ctl --reset` leaves them, no camera has been ruled out.
    pub(super) fn is_linked(&self, wiring: &Wiring, pad: u32) -> bool {
        self.unlinked & 1 << pad == 0 || self.unlinked.count_ones() as usize == wiring.sinks.len()
    }

    /// Returns the link that has to take stream 0 of an output from a camera that is ruled out.
    pub(super) fn successor(&self, wiring: &Wiring, routes: &[Route]) -> Option<u32> {
        let mut orphans = routes
            .iter()
            .filter(|it| it.source.1 == 0 && !self.is_linked(wiring, it.sink.0));
        orphans.find_map(|route| {
            (0..=u32::MAX).zip(&wiring.sinks).find_map(|(pad, sink)| {
                let fits = wiring.output_pad(sink.default_output) == route.source.0;
                (fits && self.is_linked(wiring, pad)).then_some(sink.link.into())
            })
        })
    }

    fn mode_item(&self) -> u32 {
        MODES.iter().position(|it| it.1 == self.mode).unwrap_or(0) as u32
    }

    /// Makes the present mode the default of its control.
    pub(super) fn publish_default(&self, controls: Controls<'_>) -> Result {
        controls.set_default(STREAM_0_MODE, self.mode_item())
    }

    /// Returns the choice that follows from setting `control` to `value`.
    pub(super) fn with(mut self, wiring: &Wiring, control: u32, value: u32) -> Result<Self> {
        match control {
            STREAM_0_LINK => {
                let mut inputs = (0..=u32::MAX).zip(&wiring.sinks);
                let (pad, input) =
                    (inputs.find(|(_, input)| u32::from(input.link) == value)).ok_or(EINVAL)?;
                *self.first.get_mut(input.default_output).ok_or(EINVAL)? = Some(pad);
            }
            STREAM_0_MODE => self.mode = MODES.get(value as usize).ok_or(EINVAL)?.1,
            _ => return Err(EINVAL),
        }
        Ok(self)
    }

    /// Routes each link to the next stream of its output. The chosen link changes places
    /// with the first, and so gets virtual channel 0 too.
    pub(super) fn routes(&self, wiring: &Wiring) -> Result<KVec<Route>> {
        let mut routes = KVec::<Route>::new();
        for (sink, input) in (0..=u32::MAX).zip(&wiring.sinks) {
            let pad = wiring.output_pad(input.default_output);
            let stream = routes.iter().filter(|route| route.source.0 == pad).count();
            let mut route = Route {
                sink: (sink, 0),
                source: (pad, stream.try_into()?),
                active: stream == 0 || self.mode != StreamZero::Only,
            };
            if self.first.get(input.default_output) == Some(&Some(sink)) {
                if let Some(first) = routes.iter_mut().find(|other| other.source.0 == pad) {
                    core::mem::swap(&mut first.sink, &mut route.sink);
                }
            }
            routes.push(route, GFP_KERNEL)?;
        }
        Ok(routes)
    }
}
