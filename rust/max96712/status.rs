// SPDX-License-Identifier: GPL-2.0

//! The status of each link and each output, for the log and `/proc`.

use super::{chip::Chip, sync::SyncSource, wiring::RATE_STEP_HZ};
use crate::{
    gmsl::Hub,
    sen_core::{
        report::{yes_no, Hex, Maybe},
        Report,
    },
};
use kernel::prelude::*;

pub(super) fn dump(chip: &Chip, hub: &Hub, out: &mut Report) -> Result {
    let mut links = hub.links.lock();
    hub.count_faults(&mut links, hub.link_mask())?;
    for (input, link) in hub.inputs.iter().zip(links.iter()) {
        let fails_at = match (hub.first_failure(input, link)?, link.running) {
            (Some(stage), _) => stage,
            (None, Some(pipe)) if !chip.output_runs(pipe.controller)? => "output",
            (None, _) => "-",
        };
        out.line(format_args!("-----LINK_{}-----", input.name()));
        out.table(&[
            ("link", &input.name()),
            ("fails_at", &fails_at),
            ("video", &if link.running.is_some() { "on" } else { "off" }),
            ("gbps", &link.gbps),
            ("ser_addr", &Hex::<2>(input.alias.into())),
            ("arrivals", &link.arrivals),
            ("decode_err", &link.faults.decode),
            ("idle_err", &link.faults.idle),
            ("overflows", &link.faults.overflows),
            ("port", &Maybe(link.route.map(|(port, _)| port))),
            ("stream", &Maybe(link.route.map(|(_, stream)| stream))),
            ("restarts", &link.restarts),
        ]);
        out.table(&[
            ("pipe_err", &link.faults.pipe),
            ("pipe_resets", &link.resets),
            ("line_fault", &chip.line_state(input.link)?),
            ("burst_mbps", &Maybe(link.load.map(|it| it.megabits))),
            ("pixel_mhz", &Maybe(link.load.map(|it| it.pixel_mhz))),
            (
                "burst_fits",
                &Maybe(link.load.map(|it| yes_no(it.fits(link.gbps)))),
            ),
        ]);
    }

    let sync = match chip.wiring.sync.map(|sync| sync.source) {
        None => "off",
        Some(SyncSource::Internal) => "internal",
        Some(SyncSource::External(_)) => "external",
    };
    for output in &chip.wiring.outputs {
        let phy = if output.endpoint.is_cphy() {
            "C-PHY"
        } else {
            "D-PHY"
        };
        out.line(format_args!("-----PORT_{}-----", output.port));
        out.table(&[
            ("port", &output.port),
            ("phy", &phy),
            ("data_lanes", &output.endpoint.lanes()),
            ("link_freq", &output.rate.saturating_mul(RATE_STEP_HZ)),
            ("Mbit/s", &output.capacity()),
            ("frame_sync", &sync),
        ]);
    }
    Ok(())
}
