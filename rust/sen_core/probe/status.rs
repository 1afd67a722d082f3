// SPDX-License-Identifier: GPL-2.0

//! `/proc/ctl_sen/status/<device>`: a device's state as keys and values. See `docs/proc.md`.

use super::ops::Port;
use crate::{
    linux::proc::File,
    sen_core::{log, Report},
};
use kernel::{prelude::*, seq_file::SeqFile, seq_print, sync::Arc, uaccess::UserSliceReader};

/// The version of the file's format.
const VERSION: u32 = 1;

/// The only command that the file accepts.
const PROBE: &[u8] = b"probe";

pub(super) struct Status(pub(super) Arc<dyn Port>);

impl File for Status {
    fn show(&self, out: &SeqFile) {
        let mut report = Report::keyed();
        let outcome = self.0.with(&mut |mut target| {
            target.dump_board(&mut report);
            target.dump_info(&mut report)
        });
        seq_print!(out, "version {VERSION}\n{}", report.text());
        if let Err(error) = outcome.map_err(Error::from).and(report.check()) {
            seq_print!(out, "error {}\n", error.to_errno().unsigned_abs());
        }
    }

    fn store(&self, mut data: UserSliceReader) -> Result {
        let mut line = [0; PROBE.len() + 1];
        let line = line.get_mut(..data.len()).ok_or(EINVAL)?;
        data.read_slice(line)?;
        if line.trim_ascii_end() != PROBE {
            return Err(EINVAL);
        }
        Ok(self.0.with(&mut |mut target| {
            let channel = target.channel();
            log::forget(channel.resources.device());
            Ok(channel.probe()?)
        })?)
    }
}
