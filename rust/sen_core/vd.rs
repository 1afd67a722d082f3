// SPDX-License-Identifier: GPL-2.0

//! Frame starts (VD), and the batches that wait for them. See `docs/vd.md`.
//!
//! The interrupt only notes the time and wakes a real-time thread, which sends the
//! batch. The queue is two slots: the next VD and the one after.

mod clock;

pub(crate) use clock::{Clock, Source};

use super::{log::Level, Bus, SensorInfo};
use crate::{
    linux::{
        frame_sync_is_on,
        irq::{self, Interrupt},
        trace,
        v4l2::FrameSync,
        worker::{Job, Policy, Waker, Worker},
    },
    portable::register::Batch,
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::{Delta, Instant, Monotonic},
};

/// What has become of the batches so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
    /// Sent after their VD.
    pub(crate) sent: u32,
    /// Those of them that were not complete before the following VD.
    pub(crate) late: u32,
    /// Transfers that failed. The writes stay queued.
    pub(crate) failed: u32,
    /// Waits that ended without a VD.
    pub(crate) timeouts: u32,
}

/// The writes that wait. Its lock also orders all writes of their registers.
///
/// A register is never in `after` with an older value than in `next`, and a write
/// that passes the queue removes its registers from both. So no value can be
/// overwritten by an older one.
struct Slots {
    next: Batch,
    after: Batch,
    /// The VD count, and the time, at which `next` began to wait.
    since: (u32, Instant<Monotonic>),
    running: bool,
    counters: Counters,
}

impl Slots {
    fn is_empty(&self) -> bool {
        self.next.is_empty() && self.after.is_empty()
    }

    fn forget(&mut self, newer: &Batch) {
        self.next.forget(newer);
        self.after.forget(newer);
    }

    /// Drops the writes of `next`, and moves those of `after` there.
    fn advance(&mut self) {
        self.next.clear();
        if !self.after.is_empty() {
            self.next = self.after;
            self.after.clear();
        }
    }

    fn clear(&mut self) {
        self.next.clear();
        self.after.clear();
    }
}

#[pin_data]
struct Queue {
    bus: Bus,
    info: Arc<SensorInfo>,
    clock: Arc<Clock>,
    frame_sync: Arc<FrameSync>,
    #[pin]
    slots: Mutex<Slots>,
}

impl Queue {
    /// Makes the slots wait for the next VD, if they hold anything.
    #[inline]
    fn arm(&self, slots: &mut Slots, now: impl FnOnce() -> Instant<Monotonic>) {
        let count = self.clock.set_wanted(!slots.is_empty());
        if !slots.is_empty() {
            slots.since = (count, now());
        }
    }

    /// Passes on the `result` of writing `batch`.
    #[inline(always)]
    fn traced(&self, batch: &Batch, result: Result) -> Result {
        trace::batch(self.bus.device(), result, || {
            (self.clock.count(), batch.bytes())
        });
        result
    }

    fn write(&self, batch: &Batch) -> Result {
        if batch.is_empty() {
            return Ok(());
        }
        self.traced(batch, self.info.bracket.write(&self.bus, batch))
    }

    #[inline]
    fn send(&self, batch: &Batch, counters: &mut Counters) -> Result {
        self.write(batch).inspect_err(|error| {
            Level::Error.count(
                self.bus.device(),
                &mut counters.failed,
                fmt!("a batch failed: {error:?}"),
            );
        })
    }

    /// Tells whether the slots wait for a VD that has come.
    #[inline]
    fn is_due(&self, slots: &Slots) -> bool {
        !slots.is_empty() && self.clock.count() != slots.since.0
    }

    /// Sends `next`, which is due. After a failure both slots wait one more VD,
    /// which keeps them a frame apart.
    fn serve(&self, slots: &mut Slots) {
        let (since, _) = slots.since;
        if slots.next.is_empty() {
            slots.advance();
        } else if self.send(&slots.next, &mut slots.counters).is_ok() {
            slots.advance();
            slots.counters.sent = slots.counters.sent.saturating_add(1);
            if self.clock.count().wrapping_sub(since) > 1 {
                Level::Warning.count(
                    self.bus.device(),
                    &mut slots.counters.late,
                    fmt!("a batch missed its frame"),
                );
            }
        }
        self.arm(slots, Instant::now);
    }

    /// Sends everything now. After a failure it stays queued.
    fn flush(&self, slots: &mut Slots) -> Result {
        let result = (slots.next.merge(&slots.after).map_err(Error::from))
            .and_then(|()| self.send(&slots.next, &mut slots.counters));
        if result.is_ok() {
            slots.clear();
        }
        self.arm(slots, Instant::now);
        result
    }

    /// Sends everything if the VD is overdue. Returns the milliseconds after which to look again.
    #[inline(never)] // Its frame would be that of every batch.
    fn time_out(&self, slots: &mut Slots) -> u32 {
        let timeout = self.clock.timeout_ms();
        let waited = slots
            .since
            .1
            .elapsed()
            .as_millis()
            .try_into()
            .unwrap_or(u32::MAX);
        if waited < timeout {
            return timeout.saturating_sub(waited).min(clock::MIN_TIMEOUT_MS);
        }

        Level::Warning.count(
            self.bus.device(),
            &mut slots.counters.timeouts,
            fmt!("no VD within {timeout} ms; writing at once until it is back"),
        );
        self.clock.mark_lost();
        // A failure is counted, and tried again after the next time-out.
        let _ = self.flush(slots);
        clock::MIN_TIMEOUT_MS
    }
}

impl Job for Queue {
    fn run(&self) -> Option<u32> {
        if let Err(error) = self.frame_sync.attach() {
            let dev = self.bus.device();
            Level::Warning.log(dev, fmt!("cannot listen for frame starts: {error:?}"));
        }
        let slots = &mut *self.slots.lock();
        if self.is_due(slots) {
            self.serve(slots);
        } else if !slots.is_empty() {
            return Some(self.time_out(slots));
        }
        // Waking once a time-out while streaming spares each batch a wake-up of its own.
        (slots.running || !slots.is_empty()).then_some(clock::MIN_TIMEOUT_MS)
    }
}

/// What a frame start sets off, in interrupt context.
struct Trigger {
    source: Source,
    queue: Arc<Queue>,
    waker: Waker,
}

impl irq::Handler for Trigger {
    fn handle(&self) {
        let Queue { bus, clock, .. } = &*self.queue;
        if !clock.admit(self.source) {
            return;
        }
        let wanted = clock.tick();
        trace::vd(bus.device(), clock.count());
        if wanted {
            self.waker.wake();
        }
    }
}

/// One channel's frame starts and the writes that wait for them.
pub(crate) struct Vd {
    interrupt: Option<Interrupt>,
    worker: Worker,
    queue: Arc<Queue>,
}

impl Vd {
    /// Starts the thread, and checks that the interrupt can be had if the board has one.
    pub(crate) fn new(bus: &Bus, info: &Arc<SensorInfo>) -> Result<Self> {
        let clock = Arc::new(Clock::new(), GFP_KERNEL)?;
        let frame_sync = FrameSync::new()?;
        let slots = Slots {
            next: Batch::EMPTY,
            after: Batch::EMPTY,
            since: (0, Instant::now()),
            running: false,
            counters: Counters::default(),
        };
        let queue = Arc::pin_init(
            pin_init!(Queue {
                bus: bus.clone(),
                info: info.clone(),
                clock,
                frame_sync,
                slots <- new_mutex!(slots),
            }),
            GFP_KERNEL,
        )?;
        let worker = Worker::spawn(c"vd", bus.device().name(), Policy::RealTime, queue.clone())?;
        let mut this = Self {
            interrupt: None,
            worker,
            queue,
        };
        this.interrupt = Interrupt::optional(bus.client(), this.trigger(Source::Interrupt)?)?;
        if let Some(interrupt) = &mut this.interrupt {
            interrupt.enable()?;
            interrupt.disable();
        }
        Ok(this)
    }

    fn trigger(&self, source: Source) -> Result<Arc<dyn irq::Handler>> {
        let trigger = Trigger {
            source,
            queue: self.queue.clone(),
            waker: self.worker.waker().clone(),
        };
        Ok(Arc::new(trigger, GFP_KERNEL)?)
    }

    /// Returns what `ctl_sen_frame_start()` should call, unless an interrupt does.
    pub(crate) fn call_handler(&self) -> Option<Result<Arc<dyn irq::Handler>>> {
        (self.interrupt.is_none()).then(|| self.trigger(Source::Receiver))
    }

    /// Returns the way to the receiver's events, which the subdevice has to know.
    pub(crate) fn frame_sync(&self) -> Arc<FrameSync> {
        self.queue.frame_sync.clone()
    }

    /// Takes frame starts from the receiver's events for `stream`, lacking a better source.
    pub(crate) fn listen(&self, stream: u32) -> Result {
        if self.interrupt.is_none() && !self.clock().is_called() && frame_sync_is_on() {
            (self.queue.frame_sync).listen(stream, self.trigger(Source::Events)?)?;
            self.worker.waker().wake();
        }
        Ok(())
    }

    /// Undoes that.
    pub(crate) fn stop_listening(&self) {
        self.queue.frame_sync.stop();
        self.clock().end_events();
    }

    /// Returns the record of frame starts.
    pub(crate) fn clock(&self) -> &Arc<Clock> {
        &self.queue.clock
    }

    /// Tells where frame starts come from at present.
    pub(crate) fn source(&self) -> Source {
        self.clock().source(self.interrupt.is_some())
    }

    /// Returns the counters, and how many batches are waiting.
    pub(crate) fn status(&self) -> (Counters, u32) {
        let slots = self.queue.slots.lock();
        let pending = [&slots.next, &slots.after].map(|batch| !batch.is_empty());
        (slots.counters, pending.into_iter().map(u32::from).sum())
    }

    /// Expects frames from now on.
    pub(crate) fn start(&mut self) -> Result {
        if let Some(interrupt) = &mut self.interrupt {
            interrupt.enable()?;
        }
        self.clock().set_running(true);
        self.queue.slots.lock().running = true;
        self.worker.waker().wake();
        Ok(())
    }

    /// Expects no more frames, and sends what was waiting for one.
    ///
    /// The queue is empty afterwards, even if that fails.
    pub(crate) fn stop(&mut self) -> Result {
        if let Some(interrupt) = &mut self.interrupt {
            interrupt.disable();
        }
        self.clock().set_running(false);
        let slots = &mut *self.queue.slots.lock();
        let result = self.queue.flush(slots);
        slots.clear();
        slots.running = false;
        self.queue.arm(slots, Instant::now);
        result
    }

    /// Sends what is waiting, ahead of its VD.
    pub(crate) fn flush(&self) -> Result {
        self.queue.flush(&mut self.queue.slots.lock())
    }

    /// Runs `write`, which sets the registers of `batch`, in place of any that wait.
    pub(crate) fn bypass(&self, batch: &Batch, write: impl FnOnce() -> Result) -> Result {
        let mut slots = self.queue.slots.lock();
        self.queue.traced(batch, write())?;
        slots.forget(batch);
        Ok(())
    }

    /// Has `first` written within one frame, and `second` within the one after.
    ///
    /// That first frame is the present one if it began less than `young` ago, since
    /// the write then ends well before it does. Otherwise it is the next.
    pub(crate) fn submit(&self, first: &Batch, second: &Batch, young: Delta) -> Result {
        let queue = &*self.queue;
        let slots = &mut *queue.slots.lock();
        let frame = queue.clock.count();
        if queue.is_due(slots) {
            queue.serve(slots);
        }

        let (waiting, now) = (!slots.is_empty(), Instant::now());
        let Slots { next, after, .. } = slots;
        let is_young = queue.clock.age(now) < young && queue.clock.count() == frame;
        // Anything in `after` belongs to a later frame already, and must not be overtaken.
        if is_young && after.is_empty() {
            queue.write(first)?;
            next.forget(first);
            next.merge(second)?;
        } else {
            after.forget(first);
            next.merge(first)?;
            after.merge(second)?;
        }
        if !waiting {
            queue.arm(slots, || now);
        }
        Ok(())
    }
}

impl Drop for Vd {
    fn drop(&mut self) {
        // The listener's handler holds the queue, which holds the listener.
        self.stop_listening();
    }
}
