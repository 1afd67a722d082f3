// SPDX-License-Identifier: GPL-2.0

//! A thread that monitors a chip's inputs, by its interrupt or by polling.

use crate::linux::{
    i2c::Client,
    irq::{self, Interrupt},
    worker::{Job, Policy, Waker, Worker},
};
use crate::sen_core::Cause;
use kernel::{
    prelude::*,
    sync::{
        atomic::{AtomicFlag, Full},
        Arc,
    },
    time::Delta,
};

/// What a [`Watch`] does.
pub(crate) trait Watcher: Send + 'static {
    /// Works like [`Job::run`]. `stirred` is set if the inputs may have changed.
    fn run(&mut self, stirred: bool) -> Option<Delta>;
}

struct Watching<W> {
    watcher: W,
    stirred: Arc<AtomicFlag>,
}

impl<W: Watcher> Job for Watching<W> {
    fn run(&mut self) -> Option<Delta> {
        self.watcher.run(self.stirred.xchg(false, Full))
    }
}

/// A handle that wakes a [`Watch`]'s thread. It keeps neither the thread nor the watcher alive.
#[derive(Clone)]
pub(crate) struct Bell {
    stirred: Arc<AtomicFlag>,
    pub(crate) waker: Waker,
}

impl Bell {
    /// Tells the watcher that the inputs may have changed.
    pub(crate) fn stir(&self) {
        self.stirred.xchg(true, Full);
        self.waker.wake();
    }
}

impl irq::IrqHandler for Bell {
    fn handle(&self) {
        self.stir();
    }
}

/// A thread that runs a [`Watcher`] after each interrupt, and after the delay that it asks for.
///
/// Interrupts that come during a run cause one more run, however many they are.
pub(crate) struct Watch {
    _interrupt: Option<Interrupt>,
    _worker: Worker,
    pub(crate) bell: Bell,
}

impl Watch {
    /// The polling interval for a chip without an interrupt.
    pub(crate) const POLL: Delta = Delta::from_millis(200);

    /// Starts the thread, which sleeps until its [`Bell`] wakes it.
    pub(crate) fn start(client: &Client, policy: Policy, watcher: impl Watcher) -> Result<Self> {
        let stirred = Arc::new(AtomicFlag::new(false), GFP_KERNEL)?;
        let job = Watching {
            watcher,
            stirred: stirred.clone(),
        };
        Self::spawn(client, policy, KBox::new(job, GFP_KERNEL)?, stirred)
    }

    fn spawn(
        client: &Client,
        policy: Policy,
        job: KBox<dyn Job>,
        stirred: Arc<AtomicFlag>,
    ) -> Result<Self> {
        let dev = client.device();
        let worker = Worker::spawn(c"watch", dev.name(), policy, job)?;
        let bell = Bell {
            stirred,
            waker: worker.waker().clone(),
        };
        let mut interrupt =
            Interrupt::optional(dev, client.irq(), Arc::new(bell.clone(), GFP_KERNEL)?)?;
        if let Some(interrupt) = &mut interrupt {
            (interrupt.enable()).map_err(|error| {
                Cause::DeviceTree.fail(dev, error, fmt!("cannot get the interrupt"))
            })?;
        }
        Ok(Self {
            _interrupt: interrupt,
            _worker: worker,
            bell,
        })
    }
}
