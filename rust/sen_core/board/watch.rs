// SPDX-License-Identifier: GPL-2.0

//! Keeping an eye on a chip's inputs, by its interrupt or by polling.

use crate::linux::{
    delay::sleep,
    i2c::Client,
    irq::{self, Interrupt},
    worker::{Job, Policy, Waker, Worker},
};
use crate::sen_core::Cause;
use kernel::{
    prelude::*,
    sync::{
        atomic::{AtomicFlag, Relaxed},
        Arc,
    },
    time::Delta,
};

/// A job that leaves the chip time to settle after an edge.
struct Settled {
    job: Arc<dyn Job>,
    time: Delta,
    edge: AtomicFlag,
}

impl Job for Settled {
    fn run(&self) -> Option<u32> {
        if self.edge.xchg(false, Relaxed) {
            sleep(self.time);
        }
        self.job.run()
    }
}

struct Edge(Arc<Settled>, Waker);

impl irq::Handler for Edge {
    fn handle(&self) {
        self.0.edge.store(true, Relaxed);
        self.1.wake();
    }
}

/// A thread that runs a job after each interrupt, and after the delay that the job asks for.
///
/// Interrupts that come during a run cause one more run, however many they are.
pub(crate) struct Watch {
    _interrupt: Option<Interrupt>,
    worker: Worker,
}

impl Watch {
    /// How often to look where there is no interrupt to wait for, in milliseconds.
    pub(crate) const POLL_MS: u32 = 200;

    /// Starts the thread, which runs `job` at once, and `settle` after each interrupt.
    pub(crate) fn start(client: &Client, job: Arc<dyn Job>, settle: Delta) -> Result<Self> {
        let dev = client.device();
        let job = Settled {
            job,
            time: settle,
            edge: AtomicFlag::new(false),
        };
        let job = Arc::new(job, GFP_KERNEL)?;
        let worker = Worker::spawn(c"watch", dev.name(), Policy::Freezable, job.clone())?;
        let handler = Arc::new(Edge(job, worker.waker().clone()), GFP_KERNEL)?;
        let mut interrupt = Interrupt::optional(client, handler)?;
        if let Some(interrupt) = &mut interrupt {
            (interrupt.enable()).map_err(|error| {
                Cause::DeviceTree.fail(dev, error, fmt!("cannot get the interrupt"))
            })?;
            // For an edge that came before there was a handler.
            sleep(settle);
            worker.waker().wake();
        }
        Ok(Self {
            _interrupt: interrupt,
            worker,
        })
    }

    /// Returns a way to cause a run.
    pub(crate) fn waker(&self) -> Waker {
        self.worker.waker().clone()
    }
}
