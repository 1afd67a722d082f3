// SPDX-License-Identifier: GPL-2.0

//! `/proc/ctl_sen`: commands in, text out. See `docs/proc.md`.

use super::{
    binding::{Core, Port},
    channel::{require, Channel, Outcome, Refusal},
    log::{self, Level},
    report::Report,
    Driver,
};
use crate::{
    linux::{
        is_admin,
        proc::{Directory, File},
    },
    portable::command::{self, Call, Command, HELP, MAX_LENGTH, MAX_LOG_LEVEL},
};
use kernel::{
    new_mutex,
    prelude::*,
    seq_file::SeqFile,
    seq_print,
    sync::{Arc, Mutex},
    uaccess::UserSliceReader,
};

/// The bits of `dbg`.
mod mask {
    pub(super) const INFO: u32 = 0x1;
    pub(super) const BOARD: u32 = 0x2;
    pub(super) const DRIVER: u32 = 0x4;
    pub(super) const VD: u32 = 0x8;
    pub(super) const REGISTRY: u32 = 0x80;
    pub(super) const LOG_LEVEL: u32 = 0x20000;
    pub(super) const CHANNEL: u32 = INFO | BOARD | DRIVER | VD;
    pub(super) const ALL: u32 = CHANNEL | REGISTRY | LOG_LEVEL;
}

/// How many VD intervals `dbg` measures.
const VD_INTERVALS: usize = 10;

/// `/proc/ctl_sen/cmd`.
#[pin_data]
pub(crate) struct Proc {
    core: Arc<Core>,
    /// The output of the command that ended last.
    #[pin]
    last: Mutex<Report>,
}

impl Proc {
    /// Creates the directory and its files.
    pub(super) fn create(core: Arc<Core>) -> Result<Directory> {
        let drivers = Arc::new(Drivers(core.clone()), GFP_KERNEL)?;
        let cmd = pin_init!(Self {
            core,
            last <- new_mutex!(Report::default()),
        });
        let mut directory = Directory::new(c"ctl_sen")?;
        directory.add(c"cmd", 0o600, Arc::pin_init(cmd, GFP_KERNEL)?)?;
        directory.add(c"help", 0o444, Arc::new(Help, GFP_KERNEL)?)?;
        directory.add(c"drivers", 0o444, drivers)?;
        Ok(directory)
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

/// How the line starts that says why a command failed.
const ERROR: &str = "error: ";

impl Core {
    /// Runs one command, and returns its output and its result.
    pub(crate) fn execute(&self, line: &[u8]) -> (Report, Result) {
        let mut out = Report::default();
        let result = match command::parse(line) {
            Ok(command) => self
                .run(command, &mut out)
                .map_err(|Refusal { error, why }| {
                    out.line(format_args!("{ERROR}{why} ({error:?})"));
                    error
                }),
            Err(error) => {
                out.line(format_args!("{ERROR}{error}; see /proc/ctl_sen/help"));
                Err(EINVAL)
            }
        };
        let result = result.and(out.check());
        (out, result)
    }

    fn port(&self, id: usize) -> Outcome<Arc<dyn Port>> {
        let port = self
            .registry
            .lock()
            .holder(id)
            .and_then(|holder| holder.port.clone());
        port.ok_or(Refusal {
            error: ENODEV,
            why: "no device has that id: 'dbg 0 0x80' lists them",
        })
    }

    fn run(&self, command: Command, out: &mut Report) -> Outcome {
        match command {
            Command::Help => HELP.lines().for_each(|line| out.line(line)),
            Command::LogLevel(level) => log::set_threshold(level),
            Command::Dump { id, mask, param } => self.dump(id, mask, param, out)?,
            Command::Call(id, call) => self.port(id)?.with(&mut |ch| ch.call(call, out))?,
        }
        Ok(())
    }

    fn dump(&self, id: usize, mask: u32, param: Option<u32>, out: &mut Report) -> Outcome {
        let wants = |bits| mask & bits != 0;
        require(wants(mask::ALL), EOPNOTSUPP, "that mask is not supported")?;
        let port = wants(mask::CHANNEL).then(|| self.port(id)).transpose()?;
        if wants(mask::LOG_LEVEL) {
            let level = param.and_then(|level| u8::try_from(level).ok());
            log::set_threshold(
                level
                    .filter(|&level| level <= MAX_LOG_LEVEL)
                    .ok_or(Refusal {
                        error: EINVAL,
                        why: "PARAM is a log level, from 0 to 3",
                    })?,
            );
        }

        out.line(format_args!("#####dump begin, id {id}#####"));
        if wants(!mask::ALL) {
            out.line(format_args!(
                "mask bits {:#x} are not supported",
                mask & !mask::ALL
            ));
        }
        let mut clock = None;
        if let Some(port) = port {
            port.with(&mut |channel| {
                if wants(mask::INFO) {
                    channel.dump_info(out)?;
                }
                if wants(mask::BOARD) {
                    channel.dump_board(out);
                }
                if wants(mask::DRIVER) {
                    channel.dump_driver(out)?;
                }
                clock = (channel.sensor.as_ref()).map(|sensor| sensor.updater.vd.clock().clone());
                Ok(())
            })?;
        }
        // The channel is unlocked by now, so that it can be used while this waits.
        if wants(mask::VD) {
            out.line("=====sensor wait inte=====");
            let intervals = clock.ok_or(EOPNOTSUPP)?.measure::<VD_INTERVALS>();
            for us in intervals.map_err(explain_no_vd)? {
                out.line(format_args!("inte(VD    ) Time {us} us"));
            }
        }
        if wants(mask::REGISTRY) {
            self.registry.lock().dump(out);
        }
        out.line(format_args!("#####dump end, id {id}#####"));
        Ok(())
    }
}

fn explain_no_vd(error: Error) -> Refusal {
    let why = match error {
        ENODATA => "the sensor is not sending frames",
        ETIMEDOUT => "no VD came: it takes an interrupt, or a receiver that reports frame starts",
        _ => "interrupted",
    };
    Refusal { error, why }
}

impl Channel<dyn Driver> {
    fn call(&mut self, call: Call, out: &mut Report) -> Outcome {
        // As in V4L2, whoever may open the file.
        let raw = matches!(call, Call::Read(..) | Call::Write(..) | Call::SetUser(..));
        require(!raw || is_admin(), EPERM, "registers need CAP_SYS_ADMIN")?;
        match call {
            Call::Open => self.open()?,
            Call::Close => self.close()?,
            Call::Power(on) => self.power(on)?,
            Call::Sleep => self.sleep()?,
            Call::Wakeup => self.wakeup()?,
            Call::Detect => out.table(&[("plug_in", &u8::from(self.det_plug_in()?))]),
            Call::Read(address, len) => {
                let (value, digits) = (self.read(address, len)?, usize::from(len) << 1);
                out.line(format_args!("{address:#06x} = 0x{value:0digits$x}"));
            }
            Call::Write(address, len, value) => self.write(address, len, value)?,
            Call::ChangeMode(index, fps) => {
                self.chgmode(self.sensor()?.setup(index)?, fps, None)?
            }
            Call::ChangeModeTo(wish) => {
                self.chgmode(self.sensor()?.select(wish)?, wish.fps, Some(wish))?;
            }
            Call::Set(request) => self.set(&request)?,
            Call::SetUser(id, data) => self.set_user(id, data)?,
            Call::Get(get, mode) => {
                let mode = mode.unwrap_or(self.mode_index());
                self.get(get, mode)?.print(mode.saturating_add(1), out);
            }
        }
        Ok(())
    }
}
