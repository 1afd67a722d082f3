// SPDX-License-Identifier: GPL-2.0

//! The CSI-2 ports that the board has, and which signals they carry.

use crate::{
    linux::{
        device::endpoint,
        v4l2::{code, dv::Timings, Endpoint},
    },
    portable::math::{clamp, div, mul},
    sen_core::{Cause, Resources},
};
use kernel::prelude::*;

/// The firmware's choice of a lane rate, in kilobits a second: the pixels' share and some
/// headroom, which is more if the clock stops between packets, within these limits.
const HEADROOM: u32 = 130_000;
const GATED_HEADROOM: u32 = 210_000;
const SLOWEST: u32 = 400_000;
const FASTEST: u32 = 2_500_000;

/// How a signal leaves the chip.
#[derive(Clone, Copy)]
pub(super) struct OutputLanes {
    /// Each port in use carries an equal share of every line, the first one the left.
    pub(super) ports: u8,
    pub(super) khz: u32,
}

impl OutputLanes {
    /// Tells whether the link frequency is within 0.4% of `khz`, which a receiver puts up with.
    pub(super) fn runs_at(self, khz: u32) -> bool {
        self.khz.abs_diff(khz) <= self.khz >> 8
    }
}

/// The wired ports, in order. They have the same number of lanes.
pub(super) struct Ports(KVec<Endpoint>);

impl Ports {
    pub(super) fn new(resources: &Resources) -> Result<Self> {
        let mut wired = kernel::kvec![resources.endpoint(0)?]?;
        if endpoint(resources.node()?, 1).is_some() {
            wired.push(resources.endpoint(1)?, GFP_KERNEL)?;
        }
        let this = Self(wired);
        if this
            .0
            .iter()
            .any(|port| u32::from(port.lanes()) != this.lanes())
        {
            let why = "its two ports need the same number of data lanes";
            return Err(Cause::DeviceTree.fail(resources.device(), EINVAL, fmt!("{why}")));
        }
        Ok(this)
    }

    pub(super) fn count(&self) -> u8 {
        self.0.len() as u8
    }

    pub(super) fn get(&self, port: u32) -> Result<&Endpoint> {
        self.0.get(port as usize).ok_or(EINVAL)
    }

    fn lanes(&self) -> u32 {
        self.0.first().map_or(0, |port| port.lanes().into())
    }

    /// Returns the bits that one port carries in each cycle of the link.
    pub(super) fn bits_per_cycle(&self) -> u32 {
        self.lanes() << 1
    }

    /// Returns the highest link frequency that the board allows on its first `ports`.
    fn highest_khz(&self, ports: u8) -> u32 {
        let used = self.0.iter().take(ports.into());
        let highest = used
            .filter_map(|port| port.link_frequencies().iter().max())
            .min();
        highest.map_or(u32::MAX, |&hz| div(hz, 1000))
    }

    /// Tells whether the board has `link`, and whether that link sends each row of a signal within
    /// its line time.
    pub(super) fn carry(&self, link: OutputLanes, timings: Timings, code: u32) -> bool {
        let (width, ports) = (timings.size().width, u32::from(link.ports));
        let row = mul(width, bits(code)).saturating_mul(timings.pixel_khz().into());
        let per_cycle = self.bits_per_cycle().saturating_mul(ports);
        let room = mul(link.khz, timings.total().width).saturating_mul(per_cycle.into());
        // The frequency is a measured one, which may lie a little above the listed one.
        let allowed = link.khz.saturating_sub(link.khz >> 10) <= self.highest_khz(link.ports);
        (1..=self.count()).contains(&link.ports)
            && width.checked_rem(ports) == Some(0)
            && allowed
            && row <= room
    }

    /// Returns the link that the firmware is likely to have chosen for a signal.
    pub(super) fn guess(&self, timings: Timings, code: u32) -> OutputLanes {
        let gated = self.0.iter().any(|port| !port.continuous_clock());
        let on = |ports: u8| {
            let share = div(
                mul(timings.pixel_khz(), bits(code)),
                mul(self.lanes(), ports.into()),
            );
            let rate = share.saturating_add(if gated { GATED_HEADROOM } else { HEADROOM });
            // The firmware sets a whole byte clock, of which the link frequency is four times.
            let khz = (clamp(rate, SLOWEST, FASTEST) >> 3) << 2;
            OutputLanes {
                ports,
                khz: khz.min(self.highest_khz(ports)),
            }
        };
        let fitting = (1..=self.count())
            .map(on)
            .find(|&link| self.carry(link, timings, code));
        fitting.unwrap_or(on(1))
    }
}

fn bits(code: u32) -> u32 {
    code::csi2(code).map_or(u32::MAX, |csi2| csi2.bits)
}
