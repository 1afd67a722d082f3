// SPDX-License-Identifier: GPL-2.0

//! The status of each link and each output, for the log and `/proc`.

use super::{chip::DeserializerChip, sync::SyncSource, wiring::RATE_STEP_HZ};
use crate::{
    gmsl::Links,
    sen_core::{
        report::{yes_no, Hex, Maybe},
        Report,
    },
};
use kernel::{prelude::*, str::CString};

pub(super) fn dump(chip: &DeserializerChip, links: &Links, out: &mut Report) -> Result {
    let mut shared = links.lock_trained();
    links.count_faults(&mut shared, links.link_mask())?;
    for (input, link) in links.inputs.iter().zip(&shared.links) {
        let fails_at = match (links.first_failure(input, link)?, link.video()) {
            (Some(stage), _) => stage,
            (None, Some(pipe)) if !chip.output_runs(pipe.controller)? => "output",
            (None, _) => "-",
        };
        out.section(CString::try_from_fmt(fmt!("LINK_{}", input.name()))?.to_str()?);
        out.table(&[
            ("link", &input.name()),
            ("fails_at", &fails_at),
            ("video", &if link.video().is_some() { "on" } else { "off" }),
            ("gbps", &link.machine.gbps),
            ("ser_addr", &Hex::<2>(input.alias.into())),
            ("arrivals", &link.machine.arrivals),
            ("decode_err", &link.faults.decode),
            ("idle_err", &link.faults.idle),
            ("overflows", &link.faults.overflows),
            ("port", &Maybe(link.route.map(|(port, _)| port))),
            ("stream", &Maybe(link.route.map(|(_, stream)| stream))),
            ("restarts", &link.restarts),
        ]);
        out.table(&[
            ("pipe_err", &link.faults.pipe),
            ("pipe_resets", &link.machine.cures),
            ("takes_pulse", &yes_no(input.serializer.takes_a_pulse())),
            ("line_fault", &chip.line_state(input.link)?),
            ("burst_mbps", &Maybe(link.load.map(|it| it.megabits))),
            ("pixel_mhz", &Maybe(link.load.map(|it| it.pixel_mhz))),
            (
                "burst_fits",
                &Maybe(link.load.map(|it| yes_no(it.fits(link.machine.gbps)))),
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
        out.section(CString::try_from_fmt(fmt!("PORT_{}", output.port))?.to_str()?);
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
