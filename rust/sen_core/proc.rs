// SPDX-License-Identifier: GPL-2.0

//! `/proc/ctl_sen`: commands in, text out. See `docs/proc.md`.

mod commands;

use super::{log::Level, probe::Core, Report};
use crate::{
    linux::proc::{File, ProcEntry},
    portable::command::{HELP, MAX_LENGTH},
};
use commands::ERROR;
use kernel::{
    new_mutex,
    prelude::*,
    seq_file::SeqFile,
    seq_print,
    sync::{Arc, Mutex},
    uaccess::UserSliceReader,
};

/// `/proc/ctl_sen/cmd`.
#[pin_data]
pub(crate) struct Proc {
    core: Arc<Core>,
    /// The output of the command that ended last.
    #[pin]
    last: Mutex<Report>,
}

impl Proc {
    /// Creates the files that are not a device's.
    pub(super) fn create(core: Arc<Core>) -> Result<[ProcEntry; 4]> {
        let drivers = Arc::new(Drivers(core.clone()), GFP_KERNEL)?;
        let (failures, directory) = (core.failures.clone(), core.proc.clone());
        let cmd = pin_init!(Self {
            core,
            last <- new_mutex!(Report::default()),
        });
        Ok([
            directory.add(c"cmd", 0o600, Arc::pin_init(cmd, GFP_KERNEL)?)?,
            directory.add(c"help", 0o444, Arc::new(Help, GFP_KERNEL)?)?,
            directory.add(c"drivers", 0o444, drivers)?,
            directory.add(c"failures", 0o400, failures)?,
        ])
    }
}

/// `/proc/ctl_sen/drivers`.
struct Drivers(Arc<Core>);

impl File for Drivers {
    fn show(&self, out: &SeqFile) {
        for driver in self.0.registry.lock().drivers() {
            for compatible in driver.compatibles {
                seq_print!(out, "{} {}\n", *compatible, driver.kind);
            }
        }
    }
}

impl File for Proc {
    fn show(&self, out: &SeqFile) {
        seq_print!(out, "{}", self.last.lock().text());
    }

    fn store(&self, mut data: UserSliceReader) -> Result {
        // One byte more than the limit is enough for the parser to refuse the line.
        let mut line = [0; MAX_LENGTH + 1];
        let length = data.len().min(line.len());
        let line = line.get_mut(..length).ok_or(EINVAL)?;
        data.read_slice(line)?;

        let quiet = line
            .strip_prefix(b"quiet ")
            .filter(|_| length <= MAX_LENGTH);
        let (report, result) = self.core.execute(quiet.unwrap_or(line));
        for line in report.text().lines().filter(|_| quiet.is_none()) {
            match line.starts_with(ERROR) {
                false => pr_warn!("{line}\n"),
                true if Level::Error.is_on() => pr_err!("{line}\n"),
                true => (),
            }
        }
        *self.last.lock() = report;
        result
    }
}

struct Help;

impl File for Help {
    fn show(&self, out: &SeqFile) {
        seq_print!(out, "{HELP}");
    }
}
