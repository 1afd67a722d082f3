// SPDX-License-Identifier: GPL-2.0

//! Why devices failed to probe, kept as data for `/proc/ctl_sen/failures`.

use super::report::Report;
use crate::linux::{
    device::probe_error,
    global::{Map, MapEntry},
    proc::File,
};
use core::fmt::{Arguments, Write};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    seq_file::SeqFile,
    seq_print,
    str::CString,
    sync::{Arc, Mutex},
};

/// The version of the file's format.
const VERSION: u32 = 1;

/// The stage at which a probe has failed.
#[derive(Clone, Copy)]
pub(crate) enum Cause {
    DeviceTree,
    Firmware,
    Clock,
    Bus,
    Power,
    Id,
}

impl Cause {
    fn name(self) -> &'static str {
        match self {
            Self::DeviceTree => "device-tree",
            Self::Firmware => "firmware",
            Self::Clock => "clock",
            Self::Bus => "bus",
            Self::Power => "power",
            Self::Id => "id",
        }
    }

    /// Returns the likely cause of an error from a transfer to the chip.
    pub(super) fn of(error: Error) -> Self {
        match error {
            ETIMEDOUT => Self::Bus,
            ENXIO | EREMOTEIO | EIO | EAGAIN => Self::Power,
            _ => Self::DeviceTree,
        }
    }

    /// Logs and records why the probe of `dev` fails, and returns `error`.
    ///
    /// An automatic repeat that fails like the last probe logs nothing, and returns `ENXIO`.
    pub(crate) fn fail(self, dev: &Device, error: Error, why: Arguments<'_>) -> Error {
        if self.note(dev, fmt!("error -{error:?}: {why}")) {
            probe_error(dev, error, why)
        } else {
            // The driver core does not log `ENXIO` either.
            ENXIO
        }
    }

    /// Records a failure without logging it. Returns false if an automatic repeat has failed for
    /// the same reason as the last probe.
    pub(super) fn note(self, dev: &Device, why: Arguments<'_>) -> bool {
        // Without memory, the log still has the reason.
        (FAILURES.get(0)).is_none_or(|failures| failures.put(dev, self, why).unwrap_or(true))
    }
}

struct Failure {
    device: CString,
    cause: Cause,
    why: Report,
    /// Another probe has begun since this failure.
    is_old: bool,
    /// The probe in progress is an automatic repeat. `repeats` counts the repeats so far.
    is_repeat: bool,
    repeats: u32,
}

impl Failure {
    fn is_about(&self, dev: &Device) -> bool {
        *self.device == *dev.name()
    }
}

/// The last failure of each device that has not been bound since.
#[pin_data]
pub(super) struct Failures {
    #[pin]
    list: Mutex<KVec<Failure>>,
}

/// The list of the loaded module, under key 0.
static FAILURES: Map<Arc<Failures>> = Map::new();

impl Failures {
    /// Creates the list. [`Cause`] adds to it for as long as the entry lives.
    pub(super) fn new() -> Result<(Arc<Self>, MapEntry<Arc<Self>>)> {
        let this = pin_init!(Self { list <- new_mutex!(KVec::new()) });
        let this = Arc::pin_init(this, GFP_KERNEL)?;
        Ok((this.clone(), FAILURES.insert(0, this)?))
    }

    fn put(&self, dev: &Device, cause: Cause, why: Arguments<'_>) -> Result<bool> {
        let mut failure = Failure {
            device: dev.name().try_into()?,
            cause,
            why: Report::default(),
            is_old: false,
            is_repeat: false,
            repeats: 0,
        };
        failure.why.write_fmt(why)?;
        let mut list = self.list.lock();
        let Some(old) = list.iter_mut().find(|old| old.is_about(dev)) else {
            return Ok(list.push(failure, GFP_KERNEL).map(|()| true)?);
        };
        let is_news = !old.is_repeat || old.why.text() != failure.why.text();
        (failure.is_repeat, failure.repeats) = (old.is_repeat, old.repeats);
        *old = failure;
        Ok(is_news)
    }

    fn with<R>(&self, dev: &Device, f: impl FnOnce(&mut Failure) -> R) -> Option<R> {
        self.list
            .lock()
            .iter_mut()
            .find(|it| it.is_about(dev))
            .map(f)
    }

    /// Tells whether the last probe of `dev` has failed.
    pub(super) fn has(&self, dev: &Device) -> bool {
        self.with(dev, |_| ()).is_some()
    }

    /// Makes an automatic repeat of the probe of `dev`, by calling `probe`.
    pub(super) fn repeat<R>(&self, dev: &Device, probe: impl FnOnce() -> R) {
        self.with(dev, |it| {
            (it.is_repeat, it.repeats) = (true, it.repeats.saturating_add(1))
        });
        probe();
        self.with(dev, |it| it.is_repeat = false);
    }

    /// Returns how many automatic repeats of the probe of `dev` there have been in a row.
    pub(super) fn repeats(&self, dev: &Device) -> u32 {
        self.with(dev, |it| it.repeats).unwrap_or(0)
    }

    /// Notes that a probe begins, and tells whether it is an automatic repeat. Readers see the last
    /// failure until the probe has ended.
    pub(super) fn begin(&self, dev: &Device) -> bool {
        let begin = |it: &mut Failure| {
            (it.is_old, it.repeats) = (true, if it.is_repeat { it.repeats } else { 0 });
            it.is_repeat
        };
        self.with(dev, begin) == Some(true)
    }

    /// Records how a probe has ended. An error without a recorded reason gets an empty message.
    pub(super) fn end(&self, dev: &Device, result: Result) {
        let is_explained = |it: &Failure| it.is_about(dev) && !it.is_old;
        match result {
            Ok(()) | Err(EPROBE_DEFER) => self.list.lock().retain(|it| !it.is_about(dev)),
            Err(_) if self.list.lock().iter().any(is_explained) => (),
            Err(error) => _ = Cause::of(error).note(dev, fmt!("")),
        }
    }
}

impl File for Failures {
    fn show(&self, out: &SeqFile) {
        seq_print!(out, "version {VERSION}\n");
        for failure in self.list.lock().iter() {
            seq_print!(out, "{} {}", &*failure.device, failure.cause.name());
            // The message may quote a name that has a line break.
            for line in failure.why.text().lines() {
                seq_print!(out, " {line}");
            }
            seq_print!(out, "\n");
        }
    }
}
