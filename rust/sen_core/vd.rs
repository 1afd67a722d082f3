// SPDX-License-Identifier: GPL-2.0

//! Frame starts (VD), and the batches that wait for them. See `docs/vd.md`.
//!
//! The interrupt only notes the time and wakes a real-time thread, which sends the batch.

mod clock;
mod queue;

pub(crate) use clock::{Clock, VdSource};

use super::{log::Level, Bus, SensorInfo};
use crate::{
    linux::{
        delay::sleep,
        frame_sync_is_on,
        global::{Map, MapEntry},
        irq::{self, Interrupt},
        trace,
        v4l2::FrameSync,
        worker::{Job, Policy, Waker, Worker},
    },
    portable::register::Batch,
};
use core::ptr;
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{aref::ARef, Arc, Mutex},
    time::Delta,
};
use queue::{Counters, Queue};

/// How long before the next frame start a stop has to arrive, in microseconds.
const STOP_GUARD_US: u32 = 100;

/// The longest that a stop waits for the end of a frame, in microseconds.
const LONGEST_STOP_US: u32 = 250_000;

/// The interrupt and the clock of each sensor with a VD interrupt, by the address of its device.
static INTERRUPTS: Map<(u32, Arc<Clock>)> = Map::new();

/// Adds a sensor to [`INTERRUPTS`], and marks the clocks of all sensors that share its interrupt.
fn list(dev: &Device, irq: u32, clock: &Arc<Clock>) -> Result<MapEntry<(u32, Arc<Clock>)>> {
    let entry = INTERRUPTS.insert(ptr::from_ref(dev).addr(), (irq, clock.clone()))?;
    if let users @ [_, _, ..] = &*INTERRUPTS.select(|user| user.0 == irq)? {
        users.iter().for_each(|(_, clock)| clock.mark_shared());
    }
    Ok(entry)
}

/// What the thread, the interrupt and the sensor share.
#[pin_data]
struct VdShared {
    dev: ARef<Device>,
    clock: Arc<Clock>,
    frame_sync: Arc<FrameSync>,
    #[pin]
    queue: Mutex<Queue>,
}

impl Job for Arc<VdShared> {
    fn run(&mut self) -> Option<Delta> {
        if let Err(error) = self.frame_sync.attach() {
            Level::Warning.log(&self.dev, fmt!("cannot listen for frame starts: {error:?}"));
        }
        self.queue.lock().serve()
    }
}

/// The handler of a frame start, which runs in interrupt context.
struct Trigger {
    source: VdSource,
    shared: Arc<VdShared>,
    waker: Waker,
}

impl irq::IrqHandler for Trigger {
    fn handle(&self) {
        let VdShared { dev, clock, .. } = &*self.shared;
        if !clock.admit(self.source) {
            return;
        }
        let wanted = clock.tick();
        trace::vd(dev, clock.count());
        if wanted {
            self.waker.wake();
        }
    }
}

/// One channel's frame starts and the writes that wait for them.
pub(crate) struct Vd {
    interrupt: Option<Interrupt>,
    _listed: Option<MapEntry<(u32, Arc<Clock>)>>,
    worker: Worker,
    shared: Arc<VdShared>,
}

impl Vd {
    /// Starts the thread, and checks that the interrupt can be requested if the board has one.
    #[inline(never)] // Keeps the large queue out of the caller's stack frame.
    pub(crate) fn new(bus: &Bus, info: &Arc<SensorInfo>) -> Result<Self> {
        let (dev, irq) = (bus.device(), bus.client().irq());
        let (clock, frame_sync) = (
            Arc::new(Clock::new(irq.is_some()), GFP_KERNEL)?,
            FrameSync::new()?,
        );
        let shared = pin_init!(VdShared {
            dev: dev.into(),
            queue <- new_mutex!(Queue::new(bus, info, clock.clone())),
            clock: clock.clone(),
            frame_sync,
        });
        let shared = Arc::pin_init(shared, GFP_KERNEL)?;
        let job = KBox::new(shared.clone(), GFP_KERNEL)?;
        let mut this = Self {
            interrupt: None,
            _listed: irq.map(|irq| list(dev, irq, &shared.clock)).transpose()?,
            worker: Worker::spawn(c"vd", dev.name(), Policy::RealTime, job)?,
            shared,
        };
        this.interrupt = Interrupt::optional(dev, irq, this.trigger(VdSource::Interrupt)?)?;
        if let Some(interrupt) = &mut this.interrupt {
            interrupt.enable()?;
            interrupt.disable();
        }
        Ok(this)
    }

    fn trigger(&self, source: VdSource) -> Result<Arc<dyn irq::IrqHandler>> {
        let trigger = Trigger {
            source,
            shared: self.shared.clone(),
            waker: self.worker.waker().clone(),
        };
        Ok(Arc::new(trigger, GFP_KERNEL)?)
    }

    /// Returns the handler for `ctl_sen_frame_start()`, unless the sensor has a VD interrupt.
    pub(crate) fn call_handler(&self) -> Option<Result<Arc<dyn irq::IrqHandler>>> {
        (self.interrupt.is_none()).then(|| self.trigger(VdSource::Receiver))
    }

    /// Returns the listener for the receiver's frame-sync events, which the subdevice needs.
    pub(crate) fn frame_sync(&self) -> Arc<FrameSync> {
        self.shared.frame_sync.clone()
    }

    /// Takes frame starts from the receiver's events for `stream`, lacking a better source.
    pub(crate) fn listen(&self, stream: u32) -> Result {
        if self.interrupt.is_none() && !self.clock().is_called() && frame_sync_is_on() {
            (self.shared.frame_sync).listen(stream, self.trigger(VdSource::Events)?)?;
            self.worker.waker().wake();
        }
        Ok(())
    }

    /// Undoes [`Self::listen`].
    pub(crate) fn stop_listening(&self) {
        self.shared.frame_sync.stop();
        self.clock().end_events();
    }

    /// Returns the record of frame starts.
    pub(crate) fn clock(&self) -> &Arc<Clock> {
        &self.shared.clock
    }

    /// Returns the counters, and how many batches are waiting.
    pub(crate) fn status(&self) -> (Counters, usize) {
        let queue = self.shared.queue.lock();
        (queue.counters, queue.pending())
    }

    /// Expects frames from now on.
    pub(crate) fn start(&mut self) -> Result {
        if let Some(interrupt) = &mut self.interrupt {
            interrupt.enable()?;
        }
        self.clock().set_running(true);
        self.shared.queue.lock().running = true;
        self.worker.waker().wake();
        Ok(())
    }

    /// Waits until a write would arrive between two frames, if frames start.
    ///
    /// A frame's rows are all sent within `readout` microseconds, if that is known.
    pub(crate) fn await_blanking(&self, readout: Option<u32>) {
        let lead = (self.shared.queue.lock().transfer_us(1)).saturating_add(STOP_GUARD_US);
        // A write that would come too late for this blanking waits for the next.
        for _ in 0..2 {
            let Some((age, left @ 1..)) = self.clock().phase() else {
                return;
            };
            let lead = lead.saturating_add(age.saturating_add(left) / 256);
            let rows_left = readout.map_or(u32::MAX, |us| us.saturating_sub(age));
            let wait = left.checked_sub(lead).map(|us| us.min(rows_left));
            let us = wait.unwrap_or(left.saturating_add(lead));
            if us > LONGEST_STOP_US {
                return;
            }
            sleep(Delta::from_micros(us.into()));
            if wait.is_some() {
                return;
            }
        }
    }

    /// Expects no more frames, and sends what was waiting for one.
    ///
    /// The queue is empty afterwards, even if that fails.
    pub(crate) fn stop(&mut self) -> Result {
        if let Some(interrupt) = &mut self.interrupt {
            interrupt.disable();
        }
        self.clock().set_running(false);
        let mut queue = self.shared.queue.lock();
        let result = queue.flush();
        queue.clear();
        queue.running = false;
        result
    }

    /// Sends the queued batches now, ahead of their frames.
    pub(crate) fn flush(&self) -> Result {
        self.shared.queue.lock().flush()
    }

    /// Calls `f` while no batch is sent.
    pub(crate) fn exclusive<R>(&self, f: impl FnOnce() -> R) -> R {
        let _queue = self.shared.queue.lock();
        f()
    }

    /// Writes frame length and exposure, and then gain, to a sensor that does not run.
    pub(crate) fn load(&self, batches: [&Batch; 2]) -> Result {
        self.shared.queue.lock().load(batches)
    }

    /// Notes that the sensor's registers may hold anything.
    pub(crate) fn forget(&self) {
        self.shared.queue.lock().forget();
    }

    /// Has the first batch written within one frame, and the second within the one after.
    pub(crate) fn submit(&self, request: [&Batch; 2]) -> Result {
        let needs_thread = self.shared.queue.lock().submit(request)?;
        if needs_thread {
            self.worker.waker().wake();
        }
        Ok(())
    }
}

impl Drop for Vd {
    fn drop(&mut self) {
        // Breaks a reference cycle: the listener's handler holds `shared`, which holds the
        // listener.
        self.stop_listening();
    }
}
