// SPDX-License-Identifier: GPL-2.0

//! What every command has in common: printing its result.

use std::{
    fmt::{self, Display},
    io::{self, Write},
    process::ExitCode,
};

use anyhow::{Context, Result};
use serde::Serialize;
use serde_json::{json, Value};

pub use vendor_files::{number, read, Remark, TextFile};

use crate::interrupt;

/// Several errors of one file.
#[derive(Debug)]
pub struct Remarks(pub Vec<Remark>);

impl Display for Remarks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(Remark::to_string)).join("\nerror: "))
    }
}

impl std::error::Error for Remarks {}

/// A command's report, in both forms.
pub struct Output {
    text: String,
    json: Value,
    warnings: Vec<Remark>,
    /// The command did its work, and found a fault.
    pub faulty: bool,
}

impl Output {
    pub fn new(report: &(impl Display + Serialize)) -> Result<Self> {
        Ok(Self {
            text: report.to_string(),
            json: serde_json::to_value(report)?,
            warnings: Vec::new(),
            faulty: false,
        })
    }

    pub fn with_warnings(mut self, warnings: Vec<Remark>) -> Self {
        self.json["warnings"] = json!(warnings);
        Self { warnings, ..self }
    }
}

/// Writes to the standard output, and tells whether anybody still reads it.
pub fn print(text: &str) -> Result<bool> {
    let mut out = io::stdout();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write the output"),
    }
}

/// Prints a command's result, and returns its exit code.
pub fn finish(result: Result<Output>, json: bool) -> ExitCode {
    interrupt::deliver();
    let failed = result.as_ref().map_or(true, |output| output.faulty);
    let (out, mut err) = match (result, json) {
        (Ok(output), true) => (format!("{:#}\n", output.json), String::new()),
        (Ok(output), false) => {
            let lines = output
                .warnings
                .iter()
                .map(|warning| format!("warning: {warning}\n"));
            (output.text, lines.collect::<Vec<_>>().concat())
        }
        (Err(error), true) => {
            let report = match (error.downcast_ref::<Remark>(), error.downcast_ref()) {
                (Some(remark), _) => json!({ "error": remark }),
                (_, Some(Remarks(all))) => json!({ "error": all.first(), "errors": all }),
                _ => json!({ "error": { "cause": format!("{error:#}") } }),
            };
            (format!("{report:#}\n"), String::new())
        }
        (Err(error), false) => (String::new(), format!("error: {error:#}\n")),
    };

    let lost = print(&out).err();
    err.extend(lost.iter().map(|error| format!("error: {error:#}\n")));
    let _ = io::stderr().write_all(err.as_bytes());
    ExitCode::from(u8::from(failed || lost.is_some()))
}
