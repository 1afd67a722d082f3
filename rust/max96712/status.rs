// SPDX-License-Identifier: GPL-2.0

//! For each link, the first thing on the way from power to output that does not work.

use super::{
    hub::{Hub, Link, Stage},
    wiring::{Input, SyncSource, RATE_STEP_HZ},
};
use crate::sen_core::{
    report::{Hex, Maybe},
    Report,
};
use kernel::{prelude::*, time::Delta};

/// For this long after a restart, a link shows the stage that it was restarted for.
const RESTART_TIME: Delta = Delta::from_millis(1000);

impl Stage {
    /// Names what a link at this stage lacks.
    pub(super) fn lack(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Lock => "lock",
            Self::Serializer => "serializer",
            Self::Up => "-",
        }
    }
}

impl Hub {
    /// Looks at the hardware, and names the first stage that fails.
    fn first_failure(&self, input: &Input, link: &Link) -> Result<&'static str> {
        let serializer = self.serializer(input);
        let answers = |&(alias, _): &(u16, u16)| self.chip.0.client().at(alias).answers();
        let restarting = (link.restarted)
            .filter(|&(at, stage)| stage != Stage::Up && at.elapsed() < RESTART_TIME);
        Ok(if let Some((_, stage)) = restarting {
            stage.lack()
        } else if link.stage == Stage::Power {
            Stage::Power.lack()
        } else if self.chip.locked_links(1 << input.link)? == 0 {
            Stage::Lock.lack()
        } else if link.stage != Stage::Up || !serializer.answers() {
            Stage::Serializer.lack()
        } else if !link.has_sensor {
            "sensor"
        } else if let Some(controller) = link.feeds {
            if !serializer.has_pixel_clock()? {
                match link.settings.slots.iter().flatten().any(answers) {
                    true => "pixel_clock",
                    false => "sensor",
                }
            } else if !self.chip.has_video_lock(input.link)? {
                "video_lock"
            } else if !self.chip.output_runs(controller)? {
                "output"
            } else {
                "-"
            }
        } else {
            "-"
        })
    }

    pub(super) fn dump(&self, out: &mut Report) -> Result {
        let mut links = self.links.lock();
        let overflows = self.chip.take_overflows()?;
        for (input, link) in self.wiring.inputs.iter().zip(links.iter_mut()) {
            let [decode, idle] = self.chip.take_errors(input.link)?;
            for (total, new) in
                link.errors
                    .iter_mut()
                    .zip([decode, idle, overflows >> input.link & 1])
            {
                *total = total.saturating_add(new);
            }
            let [decode, idle, overflow] = link.errors;
            out.line(format_args!("-----LINK_{}-----", input.name()));
            out.table(&[
                ("link", &input.name()),
                ("fails_at", &self.first_failure(input, link)?),
                ("video", &if link.feeds.is_some() { "on" } else { "off" }),
                ("gbps", &input.gbps),
                ("ser_addr", &Hex::<2>(input.serializer.alias.into())),
                ("arrivals", &link.arrivals),
                ("decode_err", &decode),
                ("idle_err", &idle),
                ("overflows", &overflow),
                ("port", &Maybe(link.route.map(|(port, _)| port))),
                ("stream", &Maybe(link.route.map(|(_, stream)| stream))),
                ("restarts", &link.restarts),
            ]);
        }

        let sync = match self.wiring.sync.map(|sync| sync.source) {
            None => "off",
            Some(SyncSource::Internal) => "internal",
            Some(SyncSource::External(_)) => "external",
        };
        for output in &self.wiring.outputs {
            out.line(format_args!("-----PORT_{}-----", output.port));
            out.table(&[
                ("port", &output.port),
                (
                    "phy",
                    &if output.endpoint.is_cphy() {
                        "C-PHY"
                    } else {
                        "D-PHY"
                    },
                ),
                ("data_lanes", &output.endpoint.lanes()),
                ("link_freq", &output.rate.saturating_mul(RATE_STEP_HZ)),
                ("Mbit/s", &output.capacity()),
                ("frame_sync", &sync),
            ]);
        }
        Ok(())
    }
}
