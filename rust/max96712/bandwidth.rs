// SPDX-License-Identifier: GPL-2.0

//! Whether streams fit their links and their output.

use super::{
    plan::{self, Routing},
    state::Deserializer,
    wiring::CsiOutput,
};
use crate::{
    linux::v4l2::{Context, Format, Route},
    portable::gmsl::{link_capacity, Load, MAX_PIXEL_MHZ},
    sen_core::log::Level,
};
use kernel::prelude::*;

impl Deserializer {
    pub(super) fn check_output(&self, output: &CsiOutput, needed: u32) -> Result {
        let (port, capacity) = (output.port, output.capacity());
        if needed > capacity {
            self.refuse(
                ENOSPC,
                fmt!("port {port} carries {capacity} Mbit/s, but its streams need {needed}"),
            )
        } else {
            Ok(())
        }
    }

    /// Checks that the wanted streams of the links in the mask `starting` fit those links, and
    /// their outputs beside the streams that run.
    #[inline(never)] // Keeps its locals off the stack of a sensor's start.
    pub(super) fn check_bandwidth(&self, cx: Context<'_>, starting: u32) -> Result {
        let (links, routing) = (self.links(), Routing::new(cx, self.wiring())?);
        let needs = |(route, format): &(Route, Format)| {
            let (pad, stream) = route.sink;
            let sink_streams = self.sinks.get(pad as usize)?;
            let streams = if starting & 1 << pad != 0 {
                sink_streams.wanted
            } else {
                sink_streams.running
            };
            let source = cx.source(pad).filter(|_| streams & 1 << stream != 0)?;
            Some(plan::megabits(
                *format,
                source,
                links.inputs.get(pad as usize)?,
            ))
        };
        let sum = |is_in: &dyn Fn(&Route) -> bool| {
            let routes = routing.routes.iter().filter(|(route, _)| is_in(route));
            routes.filter_map(needs).fold(0, u32::saturating_add)
        };
        let is_starting = |(route, _): &&(Route, Format)| starting & 1 << route.sink.0 != 0;
        for (Route { sink: (pad, _), .. }, _) in routing.routes.iter().filter(is_starting) {
            let (name, gbps) = links.with_link(*pad as usize, |input, link| {
                Ok((input.name(), link.machine.gbps))
            })?;
            let (needed, capacity) = (sum(&|route| route.sink.0 == *pad), link_capacity(gbps));
            if needed > capacity {
                return self.refuse(
                    ENOSPC,
                    fmt!("link {name} carries {capacity} Mbit/s, but its streams need {needed}"),
                );
            }
        }
        routing.routes.iter().filter(is_starting).try_for_each(
            |(
                Route {
                    source: (pad, _), ..
                },
                _,
            )| {
                self.check_output(
                    self.wiring().output(*pad)?,
                    sum(&|route| route.source.0 == *pad),
                )
            },
        )
    }

    /// Notes for the status what each camera's burst asks of its link.
    #[inline(never)] // Keeps its locals off the stack of a sensor's start.
    pub(super) fn weigh_links(&self, cx: Context<'_>) {
        let (links, routing) = (self.links(), Routing::new(cx, self.wiring()).ok());
        for (pad, input) in (0..=u32::MAX).zip(&links.inputs) {
            let pipe = routing
                .as_ref()
                .and_then(|it| it.plan().pipe(input.link).ok());
            let burst = cx.source(pad).and_then(|it| plan::burst(it, input));
            let load = pipe
                .zip(burst)
                .map(|(pipe, burst)| Load::new(links.mode, pipe.packing, burst));
            if let Some(link) = links.shared.lock().links.get_mut(pad as usize) {
                link.load = load;
            }
        }
    }

    pub(super) fn warn_of_burst(&self, index: usize) -> Result {
        self.links().with_link(index, |input, link| {
            if let Some(Load { megabits, pixel_mhz }) = link.load.filter(|it| !it.fits(link.machine.gbps)) {
                let most = link_capacity(link.machine.gbps);
                self.links().log(
                    Level::Warning,
                    input,
                    fmt!("a burst of {megabits} Mbit/s at a pixel clock of {pixel_mhz} MHz is above the link's {most} or {MAX_PIXEL_MHZ}: lower the sensor's link frequency"),
                );
            }
            Ok(())
        })
    }

    /// Tells whether a link could overload or collide with another on its output if its camera
    /// began to send as soon as it has power, as some do.
    pub(super) fn could_crowd(
        &self,
        cx: Context<'_>,
        routing: &Routing<'_>,
        index: usize,
    ) -> Option<bool> {
        let (inputs, routes) = (&self.links().inputs, &routing.routes);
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
