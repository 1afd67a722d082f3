// SPDX-License-Identifier: GPL-2.0

//! What each command does.

use crate::{
    linux::is_admin,
    portable::command::{self, Call, Command, HELP, MAX_LOG_LEVEL},
    sen_core::{
        channel::{require, Outcome, OutputState, Refusal},
        log,
        probe::{Core, Port},
        Report, Target,
    },
};
use kernel::{prelude::*, sync::Arc};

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

/// The prefix of the line that says why a command failed.
pub(super) const ERROR: &str = "error: ";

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
            Command::Call(id, call) => self
                .port(id)?
                .with(&mut |mut target| target.call(call, out))?,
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
            port.with(&mut |mut channel| {
                if wants(mask::INFO) {
                    channel.dump_info(out)?;
                }
                if wants(mask::BOARD) {
                    channel.dump_board(out);
                }
                if wants(mask::DRIVER) {
                    channel.dump_driver(out)?;
                }
                clock = (channel.parts().1).map(|sensor| sensor.updater.vd.clock().clone());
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

impl Target<'_> {
    fn call(&mut self, call: Call, out: &mut Report) -> Outcome {
        // As in V4L2, register access needs `CAP_SYS_ADMIN`, whoever may open the file.
        let raw = matches!(
            call,
            Call::Read(..) | Call::ReadSent(..) | Call::Write(..) | Call::SetUser(..)
        );
        require(!raw || is_admin(), EPERM, "registers need CAP_SYS_ADMIN")?;
        match call {
            Call::Open => self.channel().open()?,
            Call::Close => self.channel().close()?,
            Call::Power(on) => self.channel().power(on)?,
            Call::Sleep => self.channel().sleep()?,
            Call::Wakeup => {
                self.channel().need_power()?;
                // A camera with a fixed frame rate has nothing for `chgmode` to choose.
                let lacks_mode = self.sensor().is_ok_and(|it| {
                    it.wanted == OutputState::Off && it.chip.settings.timing().has_lines()
                });
                require(!lacks_mode, EPERM, "no mode is loaded: use 'chgmode' first")?;
                self.channel().wakeup()?;
            }
            Call::Detect => out.table(&[("plug_in", &u8::from(self.channel().det_plug_in()?))]),
            Call::Read(address, len) => {
                let (value, digits) = (self.channel().read(address, len)?, usize::from(len) << 1);
                out.line(format_args!("{address:#06x} = 0x{value:0digits$x}"));
            }
            Call::ReadSent(address, len) => match self.channel().read_sent(address, len)? {
                Some(value) => out.line(format_args!(
                    "{address:#06x} = 0x{value:00$x}",
                    usize::from(len) << 1
                )),
                None => out.line(format_args!("{address:#06x} = -")),
            },
            Call::Write(address, len, value) => self.channel().write(address, len, value)?,
            Call::ChangeMode(index, fps) => {
                let sensor = self.sensor()?;
                sensor.chgmode(sensor.chip.setup(index)?, fps, None)?;
            }
            Call::ChangeModeTo(mode_request) => {
                let sensor = self.sensor()?;
                sensor.chgmode(
                    sensor.chip.select(mode_request)?,
                    mode_request.fps,
                    Some(mode_request),
                )?;
            }
            Call::Set(request) => {
                self.channel().need_power()?;
                self.sensor()?.set(&request)?
            }
            Call::SetUser(id, data) => self.channel().set_user(id, data)?,
            Call::Get(get, mode) => {
                let mode = mode.unwrap_or(self.mode_index());
                self.get(get, mode)?.print(mode.saturating_add(1), out);
            }
        }
        Ok(())
    }
}
