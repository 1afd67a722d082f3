// SPDX-License-Identifier: GPL-2.0

//! Probing a device again that did not answer, until it does. See `docs/recovery.md`.

use crate::linux::{
    device,
    global::{Entry, Map},
    i2c::Client,
    work::Work,
    worker::Job,
};
use crate::sen_core::board::contact::longer_pause;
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
pub(crate) fn is_repeat() -> bool {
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

    /// Returns the pause before the next.
    pub(crate) fn next_pause(&self) -> u32 {
        let pause_ms = longer_pause(self.pause_ms.load(Relaxed));
        self.pause_ms.store(pause_ms, Relaxed);
        pause_ms
    }

    /// Makes one, by calling `probe`.
    pub(crate) fn make<R>(&self, probe: impl FnOnce() -> R) -> R {
        REPEATING.add(1, Relaxed);
        self.under_way.store(true, Relaxed);
        let result = probe();
        self.under_way.store(false, Relaxed);
        REPEATING.add(u32::MAX, Relaxed);
        result
    }
}

/// A device that has once failed to answer.
struct Latecomer {
    dev: ARef<Device>,
    /// Its last probe got no answer, and no other has begun.
    missing: AtomicFlag,
    attempts: Attempts,
}

impl Job for Latecomer {
    /// The probe sets the next time, so there is none for a device that has been deleted.
    fn run(&self) -> Option<u32> {
        if self.missing.load(Relaxed) {
            self.attempts.make(|| device::probe(&self.dev));
        }
        None
    }
}

/// One of them, with the work that runs it.
type Listed = (Arc<Latecomer>, Work);

/// All of them. The list is gone once the module is being unloaded.
#[pin_data]
pub(super) struct Latecomers {
    #[pin]
    list: Mutex<Option<KVec<Listed>>>,
}

impl Latecomers {
    pub(super) fn new() -> impl PinInit<Self> {
        pin_init!(Self { list <- new_mutex!(Some(KVec::new())) })
    }

    /// Says whether a device is `missing`, and so is to be probed again.
    pub(super) fn note(&self, client: &Client, missing: bool) -> Result {
        let is_tended = |bus| TENDED.get(ptr::from_ref::<FwNode>(bus).addr()).is_some();
        let missing = missing && !client.bus_node().is_some_and(is_tended);
        let mut list = self.list.lock();
        let list = Option::as_mut(&mut list).ok_or(ENODEV)?;

        let is_it = |(late, _): &&Listed| ptr::eq(&*late.dev, client.device());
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
            if missing {
                work.timer()
                    .start(match late.attempts.under_way.load(Relaxed) {
                        true => late.attempts.next_pause(),
                        false => late.attempts.begin(),
                    });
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
