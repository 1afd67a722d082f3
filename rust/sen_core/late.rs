// SPDX-License-Identifier: GPL-2.0

//! Probing a device again that did not answer, until it does. See `docs/recovery.md`.

use super::contact::longer_pause;
use crate::linux::{
    device,
    global::{Entry, Map},
    i2c::Client,
    work::Work,
    worker::Job,
};
use core::ptr;
use kernel::{
    device::{property::FwNode, Device},
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Atomic, AtomicFlag, Relaxed},
        Arc, Mutex,
    },
};

const FIRST_PAUSE_MS: u32 = 1000;

/// How many probes are being repeated at this moment.
static REPEATING: Atomic<u32> = Atomic::new(0);

/// The buses whose owners repeat the probes on them, by their node.
static TENDED: Map<()> = Map::new();

/// Leaves the devices on `bus` to the caller, while the result lives.
pub(crate) fn tend(bus: &FwNode) -> Result<Entry<()>> {
    TENDED.insert(ptr::from_ref(bus).addr(), ())
}

/// Tells whether a probe is a repeat, whose lack of an answer is no news.
pub(super) fn is_repeat() -> bool {
    REPEATING.load(Relaxed) != 0
}

/// The attempts at one device, with ever longer pauses between them.
pub(crate) struct Attempts {
    pause_ms: Atomic<u32>,
    under_way: AtomicFlag,
}

impl Attempts {
    /// Creates the record of none.
    pub(crate) fn new() -> Self {
        Self {
            pause_ms: Atomic::new(FIRST_PAUSE_MS),
            under_way: AtomicFlag::new(false),
        }
    }

    /// Starts anew, and returns the pause before the first.
    pub(crate) fn begin(&self) -> u32 {
        self.pause_ms.store(FIRST_PAUSE_MS, Relaxed);
        FIRST_PAUSE_MS
    }

    /// Calls `probe`, and returns the pause before the next attempt unless that says it is done.
    pub(crate) fn make(&self, probe: impl FnOnce() -> bool) -> Option<u32> {
        REPEATING.add(1, Relaxed);
        self.under_way.store(true, Relaxed);
        let done = probe();
        self.under_way.store(false, Relaxed);
        REPEATING.add(u32::MAX, Relaxed);
        let pause_ms = longer_pause(self.pause_ms.load(Relaxed));
        self.pause_ms.store(pause_ms, Relaxed);
        (!done).then_some(pause_ms)
    }
}

/// A device that has once failed to answer.
struct Latecomer {
    dev: ARef<Device>,
    /// Its last probe got no answer.
    missing: AtomicFlag,
    attempts: Attempts,
}

impl Job for Latecomer {
    fn run(&self) -> Option<u32> {
        self.attempts.make(|| {
            // A device that has been deleted is not probed, and so is not missed again.
            if self.missing.xchg(false, Relaxed) {
                device::probe(&self.dev);
            }
            !self.missing.load(Relaxed)
        })
    }
}

/// All of them. The list is gone once the module is being unloaded.
#[pin_data]
pub(super) struct Latecomers {
    #[pin]
    list: Mutex<Option<KVec<(Arc<Latecomer>, Work)>>>,
}

impl Latecomers {
    pub(super) fn new() -> impl PinInit<Self> {
        pin_init!(Self { list <- new_mutex!(Some(KVec::new())) })
    }

    /// Notes the outcome of a probe, and has it repeated if the chip was `missing`.
    pub(super) fn note(&self, client: &Client, missing: bool) -> Result {
        let is_tended = |bus| TENDED.get(ptr::from_ref::<FwNode>(bus).addr()).is_some();
        let missing = missing && !client.bus_node().is_some_and(is_tended);
        let mut list = self.list.lock();
        let list = Option::as_mut(&mut list).ok_or(ENODEV)?;

        let is_it = |(late, _): &&(Arc<Latecomer>, Work)| ptr::eq(&*late.dev, client.device());
        if missing && !list.iter().any(|entry| is_it(&entry)) {
            let late = Latecomer {
                dev: client.device().into(),
                missing: AtomicFlag::new(false),
                attempts: Attempts::new(),
            };
            let late = Arc::new(late, GFP_KERNEL)?;
            let work = Work::new(kernel::static_lock_class!(), late.clone())?;
            list.push((late, work), GFP_KERNEL)?;
        }
        if let Some((late, work)) = list.iter().find(is_it) {
            late.missing.store(missing, Relaxed);
            // The job of a repeat sets its own next time.
            if missing && !late.attempts.under_way.load(Relaxed) {
                work.timer().start(late.attempts.begin());
            }
        }
        Ok(())
    }

    /// Waits for the probes that are being repeated, and repeats no more.
    pub(super) fn close(&self) {
        let list = self.list.lock().take();
        drop(list);
    }
}
