// SPDX-License-Identifier: GPL-2.0

//! What changes about one link.

use super::{deserializer::Faults, input::Input, serializer::Settings};
use crate::{
    linux::{i2c::Client, pm},
    portable::gmsl::{Load, Packing, Pipe},
    sen_core::board::contact::Backoff,
};
use kernel::{
    device::Device,
    sync::aref::ARef,
    time::{Instant, Monotonic},
};

/// How long a camera may take to lock or to start before it counts as failing.
pub(super) const GRACE_MS: u32 = 2000;

/// How far a link has come. Each stage is the first thing that it lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Power,
    Lock,
    Serializer,
    Up,
}

impl Stage {
    /// Names what a link at this stage lacks.
    pub(crate) fn lack(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Lock => "lock",
            Self::Serializer => "serializer",
            Self::Up => "-",
        }
    }
}

/// What has to happen on a link before its sensor starts.
pub(crate) struct Start {
    pub(crate) pipe: Pipe,
    /// The link is to be reset once the pipe is set up.
    pub(crate) retrain: bool,
    /// The sensor, which can be powered ahead of time.
    pub(crate) sensor: Option<ARef<Device>>,
}

/// A [`Start`] that is under way. It must not be dropped under the lock of the links.
pub(super) struct Pending {
    pub(super) start: Start,
    /// When it was planned, and for which arrival of the camera.
    pub(super) since: Instant<Monotonic>,
    pub(super) arrival: u32,
    pub(super) opened: bool,
    pub(super) retrained: bool,
    pub(super) power: Option<pm::Wish>,
}

impl Pending {
    /// Has the sensor powered in the background.
    pub(super) fn wish_power(&mut self) {
        if self.power.is_none() {
            self.power = self.start.sensor.as_deref().map(pm::Wish::new);
        }
    }
}

/// The search for a link's rate.
pub(super) struct Training {
    /// The rate that it last locked at, or that is tried first.
    pub(super) usual_gbps: u8,
    /// Since when it has been without lock at its present rate.
    pub(super) since: Instant<Monotonic>,
}

pub(crate) struct Link {
    pub(crate) stage: Stage,
    pub(crate) gbps: u8,
    pub(super) training: Training,
    /// How often it has come up. A camera knows nothing from before the last time.
    pub(crate) arrivals: u32,
    /// The camera has had power since before the probe, and may hold anything.
    pub(super) inherited: bool,
    /// When to restart it because it stays down, or because its sensor will not start.
    pub(super) downtime: Backoff,
    pub(super) starts: Backoff,
    /// How often that was done, and the time and the stage of the last.
    pub(crate) restarts: u32,
    pub(super) restarted: Option<(Instant<Monotonic>, Stage)>,
    pub(super) settings: Settings,
    /// The serializer as a device on the link's own bus, while it is bound.
    pub(super) client: Option<Client>,
    pub(crate) has_sensor: bool,
    /// Its sensor has had no driver since the camera arrived.
    pub(crate) seeks_sensor: bool,
    /// The port and the stream that its first active route leads to.
    pub(crate) route: Option<(u32, u32)>,
    /// What its camera's burst asks of it, if the sensor's driver tells.
    pub(crate) load: Option<Load>,
    pub(super) pending: Option<Pending>,
    /// Its pipe, while its sensor runs.
    pub(crate) running: Option<Pipe>,
    /// The packing that both of its ends are known to have.
    pub(super) packed: Option<Packing>,
    /// All so far.
    pub(crate) faults: Faults,
    /// Its pipe has shown an error since the last look.
    pub(super) troubled: bool,
    pub(super) looked_at: Instant<Monotonic>,
    /// How many looks in a row have found its pipe ill, and whether that has had its reset.
    pub(super) bad_looks: u8,
    pub(super) treated: bool,
    /// How many resets its pipe's errors have caused.
    pub(crate) resets: u32,
}

impl Link {
    pub(super) fn new(input: &Input) -> Self {
        let gbps = input.rates.first();
        Self {
            stage: Stage::Lock,
            gbps,
            training: Training {
                usual_gbps: gbps,
                since: Instant::now(),
            },
            arrivals: 0,
            inherited: false,
            downtime: Backoff::new(GRACE_MS),
            starts: Backoff::new(GRACE_MS),
            restarts: 0,
            restarted: None,
            settings: Settings::new(&input.serializer),
            client: None,
            has_sensor: false,
            seeks_sensor: false,
            route: None,
            load: None,
            pending: None,
            running: None,
            packed: None,
            faults: Faults::default(),
            troubled: false,
            looked_at: Instant::now(),
            bad_looks: 0,
            treated: false,
            resets: 0,
        }
    }

    /// Returns its start, unless the camera has gone since that was planned.
    pub(super) fn pending(&mut self) -> Option<&mut Pending> {
        let arrival = (self.stage == Stage::Up).then_some(self.arrivals);
        (self.pending.as_mut()).filter(|pending| Some(pending.arrival) == arrival)
    }
}
