// SPDX-License-Identifier: GPL-2.0

//! `senctl script run`: a script's rows, sent through i2c-dev.

use std::{
    collections::{btree_map::Entry, BTreeMap},
    fmt::{self, Display},
    io,
    path::PathBuf,
    thread::sleep,
    time::Duration,
};

use anyhow::{bail, Context, Result};
use i2cdev::{core::I2CDevice, linux::LinuxI2CDevice};
use serde::Serialize;

use super::{load, Counts};
use crate::{
    portable::script::{Step, PACE_US},
    report::{Output, Remark},
    target::devices,
};

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    /// The adapter's number, as in /dev/i2c-2
    #[arg(long, required_unless_present = "dry_run")]
    bus: Option<u32>,
    /// Print the messages and send nothing
    #[arg(long)]
    dry_run: bool,
    /// Write even to an address that a driver owns
    #[arg(long)]
    force: bool,
}

#[derive(Serialize)]
struct Replay {
    sent: bool,
    /// The 7-bit address and the bytes of each message, and the waits, for a dry run.
    steps: Vec<String>,
    #[serde(flatten)]
    counts: Counts,
}

impl Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps
            .iter()
            .try_for_each(|step| writeln!(f, "{step}"))?;
        write!(
            f,
            "{}: {}",
            if self.sent { "sent" } else { "not sent" },
            self.counts
        )
    }
}

fn open(bus: u32, address: u8, force: bool) -> Result<LinuxI2CDevice> {
    let path = format!("/dev/i2c-{bus}");
    let opened = match force {
        // SAFETY: No memory is at stake, only the state of a chip, and the user has asked.
        true => unsafe { LinuxI2CDevice::force_new(&path, address.into()) },
        false => LinuxI2CDevice::new(&path, address.into()),
    };
    let opened = opened.map_err(io::Error::from);
    let busy = opened
        .as_ref()
        .is_err_and(|error| error.raw_os_error() == Some(libc::EBUSY));
    if busy || !force && devices::is_alias(bus, address) {
        bail!(
            "a driver owns {:#04x} on bus {bus}: unbind it, or use --force",
            address << 1
        );
    }
    opened.with_context(|| format!("cannot open {path}; is i2c-dev loaded?"))
}

fn describe(step: Step) -> String {
    match step {
        Step::Delay { ms } => format!("wait {ms} ms"),
        Step::Write(write) => {
            let (bytes, length) = write.message();
            format!("write to {:#04x}: {:02x?}", write.device, &bytes[..length])
        }
    }
}

pub fn run(args: &Args) -> Result<Output> {
    let (rows, counts) = load(&args.file)?;
    let at = |line, cause: anyhow::Error| Remark::new(&args.file, line, format_args!("{cause:#}"));

    // Every address is checked before the first write.
    let mut devices = BTreeMap::new();
    for &(line, step) in &rows {
        if let (Step::Write(write), Some(bus)) = (step, args.bus) {
            if let Entry::Vacant(entry) = devices.entry(write.device) {
                entry.insert(open(bus, write.device, args.force).map_err(|error| at(line, error))?);
            }
        }
    }
    if args.dry_run {
        let steps = rows.iter().map(|&(_, step)| describe(step)).collect();
        return Output::new(&Replay {
            sent: false,
            steps,
            counts,
        });
    }

    for (line, step) in rows {
        sleep(match step {
            Step::Delay { ms } => Duration::from_millis(ms.into()),
            Step::Write(write) => {
                let (bytes, length) = write.message();
                let device = devices.get_mut(&write.device).context("no bus")?;
                let sent = device.write(&bytes[..length]).map_err(io::Error::from);
                let sent = sent.context("the write failed, after all before it were sent");
                sent.map_err(|error| at(line, error))?;
                Duration::from_micros(PACE_US.into())
            }
        });
    }
    Output::new(&Replay {
        sent: true,
        steps: Vec::new(),
        counts,
    })
}
