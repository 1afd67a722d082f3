// SPDX-License-Identifier: GPL-2.0

//! Hot-plug: noticing cameras, restarting their streams, and watching their pipes.

use super::state::Deserializer;
use crate::{
    gmsl::{Cameras, Hub},
    linux::{v4l2::Subdev, worker::Job},
    sen_core::Watch,
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::Delta,
};

/// How often to look while streaming, for a chip that resets without a change of lock.
const STREAMING_POLL_MS: u32 = 1000;

#[pin_data]
struct Watcher {
    hub: Arc<Hub>,
    subdev: Arc<Subdev<Deserializer>>,
    /// Probing a sensor takes the subdevice's lock, so this one comes before that.
    #[pin]
    cameras: Mutex<Cameras<Deserializer>>,
}

impl Job for Watcher {
    fn run(&self) -> Option<u32> {
        let awake = self.subdev.lock(|deserializer, _| deserializer.wake());
        let scanned = awake.and_then(|()| self.hub.scan());
        let welcomed = self.cameras.lock().welcome();
        let streaming = self.subdev.lock(|deserializer, cx| {
            deserializer.update_outputs()?;
            deserializer.feed_all(cx)?;
            self.hub.abandon_starts(true)?;
            self.hub.check_pipes()?;
            Ok(deserializer.is_streaming())
        });

        // The lock pin is high only while all links are, so it says nothing about a
        // second one while a first is down.
        let all_up = (0..self.hub.inputs.len()).all(|index| self.hub.arrivals(index).is_some());
        let hears = self.hub.bus.client().irq().is_some() || self.hub.inputs.is_empty();
        match scanned.and(welcomed).and(streaming) {
            Ok(streaming) if all_up && hears => streaming.then_some(STREAMING_POLL_MS),
            _ => Some(Watch::POLL_MS),
        }
    }
}

/// Adds the cameras that are there, and watches for the others.
pub(super) fn start(hub: Arc<Hub>, subdev: Arc<Subdev<Deserializer>>) -> Result<Watch> {
    let mut cameras = Cameras::new(hub.clone(), subdev.clone())?;
    // The watcher's first run tries again.
    let _ = cameras.welcome();
    let shared = hub.clone();
    let watcher = pin_init!(Watcher {
        hub: shared,
        subdev,
        cameras <- new_mutex!(cameras),
    });
    let watch = Watch::start(
        hub.bus.client(),
        Arc::pin_init(watcher, GFP_KERNEL)?,
        Delta::ZERO,
    )?;
    hub.set_watcher(watch.waker());
    Ok(watch)
}
