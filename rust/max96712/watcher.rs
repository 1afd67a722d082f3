// SPDX-License-Identifier: GPL-2.0

//! Hot-plug: noticing cameras, giving each its bus, and restarting its streams.

use super::{
    hub::Hub,
    provider::{announce, Handle},
    Deserializer,
};
use crate::{
    linux::{
        atr::Atr,
        table::Entry,
        v4l2::{Notifier, Subdev},
        worker::Job,
    },
    sen_core::{log::Level, Watch},
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
};

/// How often to look while streaming, for a serializer that resets without losing its lock.
const STREAMING_POLL_MS: u32 = 1000;

/// The cameras' side of the deserializer, dropped in this order.
struct Cameras {
    atr: Atr,
    notifier: Notifier<Deserializer>,
    /// An entry for each input whose camera has been seen, by its index.
    seen: KVec<(usize, Entry<Arc<Handle>>)>,
}

#[pin_data]
struct Watcher {
    hub: Arc<Hub>,
    subdev: Arc<Subdev<Deserializer>>,
    /// Probing a sensor takes the subdevice's lock, so this one comes before that.
    #[pin]
    cameras: Mutex<Cameras>,
}

impl Watcher {
    /// Gives each camera that is up for the first time its bus, which probes its devices.
    ///
    /// Until then no driver fails on it, and no receiver waits for it.
    fn welcome(&self) {
        let cameras = &mut *self.cameras.lock();
        for (index, input) in self.hub.wiring.inputs.iter().enumerate() {
            if self.hub.arrivals(index).is_none() || cameras.seen.iter().any(|seen| seen.0 == index)
            {
                continue;
            }
            let mut add = || {
                cameras
                    .seen
                    .push((index, announce(&self.hub, index)?), GFP_KERNEL)?;
                cameras
                    .notifier
                    .expect(&input.sensor_endpoint.0, index.try_into()?)?;
                cameras
                    .atr
                    .add_bus(input.link.into(), &input.bus.0, &input.aliases)
            };
            if let Err(error) = add() {
                self.hub
                    .log(Level::Error, input, fmt!("cannot add its bus: {error:?}"));
            }
        }
    }
}

impl Job for Watcher {
    fn run(&self) -> Option<u32> {
        let scanned = self.hub.scan();
        self.welcome();
        let streaming = self.subdev.lock(|deserializer, cx| {
            deserializer.feed_all(cx)?;
            Ok(deserializer.is_streaming())
        });

        // The lock pin is high only while all links are, so it says nothing about a
        // second one while a first is down.
        let all_up =
            (0..self.hub.wiring.inputs.len()).all(|index| self.hub.arrivals(index).is_some());
        let has_interrupt = self.hub.chip.0.client().irq().is_some();
        match scanned.and(streaming) {
            Ok(streaming) if all_up && has_interrupt => streaming.then_some(STREAMING_POLL_MS),
            _ => Some(Watch::POLL_MS),
        }
    }
}

/// Adds the cameras that are there, and watches for the others.
pub(super) fn start(hub: Arc<Hub>, subdev: Arc<Subdev<Deserializer>>) -> Result<Watch> {
    let client = hub.chip.0.client().clone();
    let cameras = Cameras {
        atr: Atr::new(&client, hub.clone())?,
        notifier: Notifier::new(subdev.clone())?,
        seen: KVec::new(),
    };
    let shared = subdev.clone();
    let watcher = pin_init!(Watcher {
        hub,
        subdev: shared,
        cameras <- new_mutex!(cameras),
    });
    let watcher = Arc::pin_init(watcher, GFP_KERNEL)?;
    watcher.welcome();
    let watch = Watch::start(&client, watcher)?;
    subdev.lock(|deserializer, _| {
        deserializer.watcher = Some(watch.waker());
        Ok(())
    })?;
    Ok(watch)
}
