// SPDX-License-Identifier: GPL-2.0

//! What every command has in common: reading its file, and printing its result.

use std::{
    fmt::{self, Display},
    fs::File,
    io::{self, Read, Write},
    path::Path,
    process::ExitCode,
};

use anyhow::{Context, Result};
use serde::Serialize;
use serde_json::{json, Value};

use crate::{interrupt, portable::text};

/// An error or a warning about a file.
#[derive(Debug, Serialize)]
pub struct Remark {
    file: String,
    pub line: Option<u32>,
    pub cause: String,
}

impl Remark {
    /// Line 0 stands for the whole file.
    pub fn new(file: &Path, line: u32, cause: impl Display) -> Self {
        Self {
            file: file.display().to_string(),
            line: (line != 0).then_some(line),
            cause: cause.to_string(),
        }
    }
}

impl Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl std::error::Error for Remark {}

/// Several errors of one file.
#[derive(Debug)]
pub struct Remarks(pub Vec<Remark>);

impl Display for Remarks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(Remark::to_string)).join("\nerror: "))
    }
}

impl std::error::Error for Remarks {}

/// Reads a file, but only far enough to see that it is longer than `limit`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Remark::new(path, 0, error))?;
    Ok(bytes)
}

/// Returns the text of a file with LF for every line end, unless it is none.
pub fn text(path: &Path, bytes: &[u8]) -> Result<String, Remark> {
    let text = String::from_iter(text::decode(bytes));
    let text = text
        .trim_end_matches('\0')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let damaged = (1..)
        .zip(text.lines())
        .find(|(_, line)| line.contains('\0'));
    match damaged.map(|(line, _)| line) {
        Some(line) => Err(Remark::new(
            path,
            line,
            "NUL character: not a text file; save it as UTF-8 text",
        )),
        None => Ok(text),
    }
}

/// Parses an option that is a number, in the bases that C has.
pub fn number<T: TryFrom<u32>>(word: &str) -> Result<T, &'static str> {
    let value = text::number(word).ok_or("not a number")?;
    value.try_into().map_err(|_| "too large")
}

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
