// SPDX-License-Identifier: GPL-2.0

//! Whether streams fit their links and their output.

use super::{
    plan::{self, Routing},
    state::Deserializer,
    wiring::Output,
};
use crate::{
    linux::v4l2::Context,
    portable::gmsl::{link_capacity, Load, MAX_PIXEL_MHZ},
    sen_core::log::Level,
};
use kernel::prelude::*;

impl Deserializer {
    pub(super) fn check_output(&self, output: &Output, needed: u32) -> Result {
        let (port, capacity) = (output.port, output.capacity());
        match needed > capacity {
            true => self.refuse(
                ENOSPC,
                fmt!("port {port} carries {capacity} Mbit/s, but its streams need {needed}"),
            ),
            false => Ok(()),
        }
    }

    /// Checks that the wanted streams fit their links, and the output on `pad`.
    pub(super) fn check_bandwidth(
        &self,
        cx: Context<'_>,
        routing: &Routing<'_>,
        pad: u32,
    ) -> Result {
        let (hub, mut total) = (self.hub(), 0u32);
        for ((sink, input), feed) in (0..=u32::MAX).zip(&hub.inputs).zip(self.feeds) {
            let Some(source) = cx.source(sink) else {
                continue;
            };
            let wanted = routing.routes.iter().filter(|(route, _)| {
                (route.sink.0, route.source.0) == (sink, pad)
                    && feed.wanted & 1 << route.sink.1 != 0
            });
            let needed = wanted
                .map(|&(_, format)| plan::megabits(format, source, input))
                .fold(0, u32::saturating_add);
            let gbps = hub.with_link(sink as usize, |_, link| Ok(link.gbps))?;
            let (name, capacity) = (input.name(), link_capacity(gbps));
            if needed > capacity {
                return self.refuse(
                    ENOSPC,
                    fmt!("link {name} carries {capacity} Mbit/s, but its streams need {needed}"),
                );
            }
            total = total.saturating_add(needed);
        }
        self.check_output(self.wiring().output(pad)?, total)
    }

    /// Notes for the status what each camera's burst asks of its link.
    pub(super) fn weigh_links(&self, cx: Context<'_>) {
        let (hub, routing) = (self.hub(), Routing::new(cx, self.wiring()).ok());
        for (pad, input) in (0..=u32::MAX).zip(&hub.inputs) {
            let pipe = routing
                .as_ref()
                .and_then(|it| it.plan().pipe(input.link).ok());
            let burst = cx.source(pad).and_then(|it| plan::burst(it, input));
            let load = pipe
                .zip(burst)
                .map(|(pipe, burst)| Load::new(hub.mode, pipe.packing, burst));
            if let Some(link) = hub.links.lock().get_mut(pad as usize) {
                link.load = load;
            }
        }
    }

    pub(super) fn warn_of_burst(&self, index: usize) -> Result {
        self.hub().with_link(index, |input, link| {
            if let Some(Load { megabits, pixel_mhz }) = link.load.filter(|it| !it.fits(link.gbps)) {
                let most = link_capacity(link.gbps);
                self.hub().log(
                    Level::Warning,
                    input,
                    fmt!("a burst of {megabits} Mbit/s at a pixel clock of {pixel_mhz} MHz is above the link's {most} or {MAX_PIXEL_MHZ}: lower the sensor's link frequency"),
                );
            }
            Ok(())
        })
    }

    /// Tells whether a link could harm another if its camera began to send as soon as it has
    /// power, as some do.
    pub(super) fn could_crowd(
        &self,
        cx: Context<'_>,
        routing: &Routing<'_>,
        index: usize,
    ) -> Option<bool> {
        let (inputs, routes) = (&self.hub().inputs, &routing.routes);
        let pad = routes
            .iter()
            .find(|it| it.0.sink.0 as usize == index)?
            .0
            .source
            .0;
        let needs =
            routes
                .iter()
                .filter(|it| it.0.source.0 == pad)
                .filter_map(|(route, format)| {
                    let input = inputs.get(route.sink.0 as usize)?;
                    Some(plan::megabits(*format, cx.source(route.sink.0)?, input))
                });
        let is_full =
            needs.fold(0, u32::saturating_add) > self.wiring().output(pad).ok()?.capacity();
        let link = inputs.get(index)?.link;
        Some(
            is_full
                || inputs
                    .iter()
                    .any(|other| routing.plan().collide(link, other.link)),
        )
    }
}
