// SPDX-License-Identifier: GPL-2.0

//! Probing a device again that did not answer, until it does. See `docs/recovery.md`.

use super::failure::Failures;
use crate::{
    linux::{delay::millis, device, work::Work, worker::Job},
    portable::backoff::LONGEST_PAUSE_MS,
};
use core::ptr;
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{aref::ARef, Arc, Mutex},
    time::Delta,
};

const FIRST_PAUSE_MS: u32 = 1000;

/// A work item, with the device that it is to probe. A free slot has no device.
type RetrySlot = (Option<ARef<Device>>, Work);

/// The retry slots, or `None` once the module is being unloaded.
type Slots = Arc<Mutex<Option<KVec<RetrySlot>>>>;

/// The job of the slot with this index.
struct Attempt(Latecomers, usize);

impl Job for Attempt {
    /// The probe asks for the next attempt, so there is none for a device that has been deleted.
    fn run(&mut self) -> Option<Delta> {
        let Latecomers { slots, failures } = &self.0;
        let dev = Option::as_mut(&mut slots.lock())?
            .get_mut(self.1)?
            .0
            .take()?;
        failures.repeat(&dev, || device::probe(&dev));
        None
    }
}

/// The devices that wait for another probe.
#[derive(Clone)]
pub(super) struct Latecomers {
    slots: Slots,
    failures: Arc<Failures>,
}

impl Latecomers {
    pub(super) fn new(failures: Arc<Failures>) -> Result<Self> {
        let slots = Arc::pin_init(new_mutex!(Some(KVec::new())), GFP_KERNEL)?;
        Ok(Self { slots, failures })
    }

    /// Has `dev` probed again, after a pause that grows with the attempts so far.
    pub(super) fn add(&self, dev: &Device) -> Result {
        let pause_ms = (FIRST_PAUSE_MS << self.failures.repeats(dev).min(8)).min(LONGEST_PAUSE_MS);
        let mut slots = self.slots.lock();
        let slots = Option::as_mut(&mut slots).ok_or(ENODEV)?;
        if slots.iter().all(|(dev, _)| dev.is_some()) {
            slots.reserve(1, GFP_KERNEL)?;
            let job = KBox::new(Attempt(self.clone(), slots.len()), GFP_KERNEL)?;
            slots.push(
                (None, Work::new(kernel::static_lock_class!(), job)?),
                GFP_KERNEL,
            )?;
        }
        let (free, work) = slots
            .iter_mut()
            .find(|(dev, _)| dev.is_none())
            .ok_or(ENOSPC)?;
        *free = Some(dev.into());
        work.timer().start(millis(pause_ms));
        Ok(())
    }

    /// Cancels the pending retry of `dev`, whose probe has begun.
    pub(super) fn cancel(&self, dev: &Device) {
        for (waiting, _) in self.slots.lock().iter_mut().flatten() {
            waiting.take_if(|waiting| ptr::eq(&**waiting, dev));
        }
    }

    /// Waits for the probes that are being repeated, and repeats no more.
    pub(super) fn close(&self) {
        let slots = self.slots.lock().take();
        drop(slots);
    }
}
