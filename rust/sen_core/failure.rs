// SPDX-License-Identifier: GPL-2.0

//! Why devices failed to probe, kept as data for `/proc/ctl_sen/failures`.

use super::report::Report;
use crate::linux::{
    device::probe_error,
    global::{Entry, Map},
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

    /// Returns the likely cause of an error that came while the chip was spoken to.
    pub(super) fn of(error: Error) -> Self {
        match error {
            ETIMEDOUT => Self::Bus,
            ENXIO | EREMOTEIO | EIO | EAGAIN => Self::Power,
            _ => Self::DeviceTree,
        }
    }

    /// Logs and keeps why the probe of `dev` fails, and returns `error`.
    pub(crate) fn fail(self, dev: &Device, error: Error, why: Arguments<'_>) -> Error {
        self.note(dev, fmt!("error -{error:?}: {why}"));
        probe_error(dev, error, why)
    }

    /// Keeps it without a message in the log.
    pub(super) fn note(self, dev: &Device, why: Arguments<'_>) {
        if let Some(failures) = FAILURES.get(0) {
            // Without memory, the log still has the reason.
            let _ = failures.put(dev, self, why);
        }
    }
}

struct Failure {
    device: CString,
    cause: Cause,
    why: Report,
    /// Another probe has begun since.
    is_old: bool,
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
    pub(super) fn new() -> Result<(Arc<Self>, Entry<Arc<Self>>)> {
        let this = pin_init!(Self { list <- new_mutex!(KVec::new()) });
        let this = Arc::pin_init(this, GFP_KERNEL)?;
        Ok((this.clone(), FAILURES.insert(0, this)?))
    }

    fn put(&self, dev: &Device, cause: Cause, why: Arguments<'_>) -> Result {
        let mut failure = Failure {
            device: dev.name().try_into()?,
            cause,
            why: Report::default(),
            is_old: false,
        };
        failure.why.write_fmt(why)?;
        let mut list = self.list.lock();
        list.retain(|old| !old.is_about(dev));
        Ok(list.push(failure, GFP_KERNEL)?)
    }

    /// Notes that a probe begins. Readers see the last failure until it has ended.
    pub(super) fn begin(&self, dev: &Device) {
        for failure in self.list.lock().iter_mut() {
            failure.is_old |= failure.is_about(dev);
        }
    }

    /// Notes how it has ended. An error that nobody has explained gets a line without words.
    pub(super) fn end(&self, dev: &Device, result: Result) {
        let is_explained = |it: &Failure| it.is_about(dev) && !it.is_old;
        match result {
            Ok(()) | Err(EPROBE_DEFER) => self.list.lock().retain(|it| !it.is_about(dev)),
            Err(_) if self.list.lock().iter().any(is_explained) => (),
            Err(error) => Cause::of(error).note(dev, fmt!("")),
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
