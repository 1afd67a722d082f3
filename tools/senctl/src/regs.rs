// SPDX-License-Identifier: GPL-2.0

//! `senctl regs`: a range of a chip's registers, or how they differ from an earlier dump or from
//! what the driver has sent.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
    fs,
    path::{Path, PathBuf},
};

use anyhow::{ensure, Context, Result};
use serde::Serialize;

use crate::{
    portable::text,
    report::{number, Output, TextFile},
    target::status::{Channel, COMMAND},
};

/// The first line of a dump.
const VERSION: &str = "version 1";
/// The size of the largest dump, in bytes.
const MAX_SIZE: usize = 2 << 20;

#[derive(clap::Args)]
pub struct RegsArgs {
    /// A chip by its I2C name, such as 0-0036
    chip: String,
    /// The first register
    #[arg(value_parser = number::<u16>)]
    first: u16,
    /// The last register; by default the first
    #[arg(value_parser = number::<u16>)]
    last: Option<u16>,
    /// Show only the registers that differ from this earlier dump
    #[arg(long, value_name = "FILE")]
    compare: Option<PathBuf>,
    /// Show only the registers that hold something else than the driver has sent
    #[arg(long, conflicts_with = "compare")]
    written: bool,
}

#[derive(Serialize)]
struct Reading {
    register: u16,
    value: u32,
    /// What the earlier dump has, or the driver has sent.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<u32>,
}

#[derive(Serialize)]
struct Dump {
    registers: Vec<Reading>,
}

impl Display for Dump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{VERSION}")?;
        for Reading {
            register,
            value,
            was,
        } in &self.registers
        {
            let was = was.map(|it| format!("  # was {it:#04x}"));
            writeln!(
                f,
                "{register:#06x} = {value:#04x}{}",
                was.unwrap_or_default()
            )?;
        }
        Ok(())
    }
}

/// Reads a line such as `0x300a = 0x53`.
fn pair(line: &str) -> Option<(u32, u32)> {
    let (register, value) = line.split_once('=')?;
    text::number(register.trim()).zip(text::number(value.trim()))
}

fn earlier(path: &Path) -> Result<BTreeMap<u32, u32>> {
    let file = TextFile::from(path);
    let text = file.read(MAX_SIZE)?.text;
    let lines = text
        .lines()
        .map(|it| it.split('#').next().unwrap_or_default().trim());
    let mut lines = (1..).zip(lines).filter(|it| !it.1.is_empty());
    let refusal = format!("a dump of this senctl starts with \"{VERSION}\"");
    ensure!(
        lines.next().is_some_and(|it| it.1 == VERSION),
        file.remark(0, refusal)
    );
    let pairs = lines
        .map(|(line, it)| pair(it).ok_or_else(|| file.remark(line, "expected REGISTER = VALUE")));
    Ok(pairs.collect::<Result<_, _>>()?)
}

/// Returns the answer to `r_reg` or `r_sent`, of which the second may have no value.
fn ask(command: &str, id: u32, register: u16, bytes: u32) -> Result<Option<u32>> {
    let context = || format!("cannot read register {register:#06x}");
    fs::write(COMMAND, format!("quiet {command} {id} {register} {bytes}")).with_context(context)?;
    let answer = fs::read_to_string(COMMAND)?;
    let value = answer.strip_prefix(&format!("{register:#06x} = "));
    Ok(text::number(
        value
            .context("another program is using /proc/ctl_sen/cmd")?
            .trim(),
    ))
}

pub fn run(args: &RegsArgs) -> Result<Output> {
    let (RegsArgs { chip, first, .. }, last) = (args, args.last.unwrap_or(args.first));
    ensure!(*first <= last, "the last register comes before the first");
    let old = args.compare.as_deref().map(earlier).transpose()?;
    let channel = Channel::of(chip)
        .with_context(|| format!("ctl_sen drives no {chip}: try 'senctl doctor'"))?;
    let status = channel
        .status()
        .with_context(|| format!("cannot read the status of {chip}"))?;
    let id = status
        .value("state.id")
        .with_context(|| format!("{chip} has no id, and so takes no command"))?;
    ensure!(
        status.is("state.powered", "yes"),
        "{chip} is off: capture from it, or write 'power {id} on' to {COMMAND}"
    );

    let (mut registers, bytes) = (Vec::new(), status.value("cmdif.reg_bytes").unwrap_or(1));
    for register in *first..=last {
        let was = match &old {
            Some(old) => old.get(&register.into()).copied(),
            None if args.written => ask("r_sent", id, register, bytes)?,
            None => None,
        };
        if args.written && was.is_none() {
            continue;
        }
        let value = ask("r_reg", id, register, bytes)?.context("the module gives no value")?;
        registers.extend((was != Some(value)).then_some(Reading {
            register,
            value,
            was,
        }));
    }
    Output::new(&Dump { registers })
}
