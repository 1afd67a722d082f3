// SPDX-License-Identifier: GPL-2.0

//! What the doctor has found, and how it is printed.

use std::fmt::{self, Display};

use serde::Serialize;

/// A fault: the stage that it belongs to, what was seen, and what to try.
#[derive(Serialize)]
pub struct Fault {
    pub stage: &'static str,
    pub cause: String,
    pub advice: String,
}

pub type Check<T = ()> = Result<T, Fault>;

pub fn fault<T>(stage: &'static str, cause: impl Display, advice: &'static str) -> Check<T> {
    Err(Fault {
        stage,
        cause: format!("{cause:#}"),
        advice: advice.into(),
    })
}

#[derive(Serialize)]
pub struct Finding {
    pub camera: String,
    pub compatible: String,
    /// What was seen of a camera that works.
    pub works: Option<String>,
    /// What is likely to go wrong, though nothing shows it.
    pub warning: Option<String>,
    pub fault: Option<Fault>,
}

#[derive(Default, Serialize)]
pub struct Findings {
    /// One that concerns no camera in particular.
    pub fault: Option<Fault>,
    pub cameras: Vec<Finding>,
    /// The file that `--report` has written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub report: Option<String>,
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "fault at {}: {}\n  try: {}",
            self.stage, self.cause, self.advice
        )
    }
}

impl Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fault.iter().try_for_each(|fault| fault.fmt(f))?;
        for Finding {
            camera,
            compatible,
            works,
            warning,
            fault,
        } in &self.cameras
        {
            write!(f, "{camera} ({compatible}): ")?;
            works
                .iter()
                .try_for_each(|seen| writeln!(f, "ok: {seen}"))?;
            fault.iter().try_for_each(|fault| fault.fmt(f))?;
            (warning.iter()).try_for_each(|warning| writeln!(f, "  warning: {warning}"))?;
        }
        (self.report.iter()).try_for_each(|file| writeln!(f, "The report is in {file}."))
    }
}
