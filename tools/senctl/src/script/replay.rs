// SPDX-License-Identifier: GPL-2.0

//! `senctl script run`: a script's rows, sent through i2c-dev.

use std::{
    collections::{btree_map::Entry, BTreeMap},
    fmt::{self, Display},
    io,
    path::Path,
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{anyhow, bail, Context, Error, Result};
use i2cdev::{
    core::{I2CDevice, I2CMessage, I2CTransfer},
    linux::{LinuxI2CDevice, LinuxI2CMessage},
};
use serde::Serialize;

use vendor_files::Source;

use super::{
    output::{output, Counts},
    spelling,
};
use crate::{
    portable::{
        register::Reg,
        row::{self, Wire},
        script::{Step, Write, PACE_US},
    },
    report::{Output, Remark},
    target::devices,
};

#[derive(clap::Args)]
pub struct ReplayArgs {
    #[command(flatten)]
    source: Source,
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

fn node(bus: u32) -> String {
    format!("/dev/i2c-{bus}")
}

fn open(bus: u32, address: u8, force: bool) -> Result<LinuxI2CDevice> {
    let path = node(bus);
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
    let message = |device: u8, bytes: &[u8]| format!("{device:#04x}: {bytes:02x?}");
    let register = |write: Write| {
        let (bytes, length) = write.message();
        message(write.device, &bytes[..length])
    };
    match step {
        Step::Delay { us } => spelling::wait(us),
        Step::Write(write) => format!("write to {}", register(write)),
        Step::Burst(burst) => format!("write to {}", message(burst.device, burst.bytes())),
        Step::Update { write, mask } => format!("write to {} mask {mask:#04x}", register(write)),
        Step::Poll { until, mask, ms } => {
            format!("poll {} mask {mask:#04x} for {ms} ms", register(until))
        }
    }
}

/// The device that a row addresses, unless it is a wait, and when the script began.
struct Addressed<'a>(Option<&'a mut LinuxI2CDevice>, Instant);

impl Addressed<'_> {
    fn exchange(&mut self, message: &mut [u8], reply: &mut [u8]) -> Result<()> {
        let device = self.0.as_mut().context("no bus")?;
        let (what, result) = match reply {
            [] => ("write", device.write(message)),
            _ => {
                let mut messages = [
                    LinuxI2CMessage::write(message),
                    LinuxI2CMessage::read(reply),
                ];
                ("read", device.transfer(&mut messages).map(drop))
            }
        };
        (result.map_err(io::Error::from))
            .with_context(|| format!("the {what} failed, after all before it were sent"))
    }
}

impl Wire for Addressed<'_> {
    type Error = Error;

    fn read(&mut self, reg: Reg) -> Result<u32> {
        reg.exchange(None, |message, reply| self.exchange(message, reply))
    }

    fn write(&mut self, reg: Reg, value: u32) -> Result<()> {
        reg.exchange(Some(value), |message, reply| self.exchange(message, reply))
            .map(drop)
    }

    fn send(&mut self, message: &mut [u8]) -> Result<()> {
        self.exchange(message, &mut [])
    }

    fn pause(&mut self, us: u32) {
        sleep(Duration::from_micros(us.into()));
    }

    fn now(&self) -> u64 {
        self.1.elapsed().as_millis() as u64
    }

    fn timed_out(&mut self, reg: Reg, value: u32) -> Error {
        let register = reg.address();
        anyhow!("the poll has timed out: register {register:#06x} holds {value:#x}")
    }
}

pub fn run(args: &ReplayArgs) -> Result<Output> {
    let loaded = args.source.load()?;
    let at =
        |line, cause: Error| Remark::new(&args.source.file.path, line, format_args!("{cause:#}"));

    // Every address is checked before the first write, and in a dry run if the bus is there.
    let bus = (args.bus).filter(|&bus| !args.dry_run || Path::new(&node(bus)).exists());
    let (mut devices, began) = (BTreeMap::new(), Instant::now());
    for &(line, step) in &loaded.rows {
        let entry = step.device().map(|device| devices.entry(device));
        if let (Some(Entry::Vacant(entry)), Some(bus)) = (entry, bus) {
            let device = open(bus, *entry.key(), args.force).map_err(|error| at(line, error))?;
            entry.insert(device);
        }
    }

    let mut steps = Vec::new();
    for &(line, step) in &loaded.rows {
        if args.dry_run {
            steps.push(describe(step));
            continue;
        }
        let mut wire = Addressed(step.device().and_then(|it| devices.get_mut(&it)), began);
        row::run(&mut wire, [step.row()], PACE_US).map_err(|error| at(line, error))?;
    }
    let replay = Replay {
        sent: !args.dry_run,
        steps,
        counts: Counts::of(&loaded.rows),
    };
    output(&replay, loaded.warnings)
}
