// SPDX-License-Identifier: GPL-2.0

//! Hot-plug: probing the cameras that have come, and starting the streams that are wanted of them.

use super::state::Deserializer;
use crate::{
    gmsl::{Cameras, Links},
    linux::{delay::millis, v4l2::Subdev, work::Work, worker::Job},
    sen_core::FormatWatcher,
};
use kernel::{prelude::*, sync::Arc, time::Delta};

struct Hotplug {
    cameras: Cameras<Deserializer>,
    subdev: Arc<Subdev<Deserializer>>,
}

impl Job for Hotplug {
    fn run(&mut self) -> Option<Delta> {
        // Probing a sensor takes the subdevice's lock itself.
        let probes = self.cameras.probe();
        let streams = self.subdev.lock(|deserializer, cx| {
            deserializer.follow_sensors(cx);
            Ok(deserializer.mend_streams(cx))
        });
        [probes, streams.ok()?]
            .into_iter()
            .flatten()
            .min()
            .map(millis)
    }
}

impl FormatWatcher for Links {
    fn format_changed(&self) {
        self.shared.lock().call_hotplug();
    }
}

/// The hot-plug work item. Dropping it removes the cameras' I2C adapters.
pub(crate) struct Helper {
    links: Arc<Links>,
    _work: Work,
}

impl Helper {
    /// Probes the cameras that are there, and lets the links schedule the work for later arrivals.
    pub(super) fn start(links: Arc<Links>, subdev: Arc<Subdev<Deserializer>>) -> Result<Self> {
        let cameras = Cameras::new(links.clone(), subdev.clone())?;
        let job = KBox::new(Hotplug { cameras, subdev }, GFP_KERNEL)?;
        let _work = Work::new(kernel::static_lock_class!(), job)?;
        links.start_hotplug(_work.timer().clone());
        Ok(Self { links, _work })
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        // Breaks a reference cycle: the timer holds the job, and the job holds the links.
        self.links.shared.lock().hotplug = None;
    }
}
