// SPDX-License-Identifier: GPL-2.0

//! A command's argument, as far as it can be known without running the script.

use crate::note::quote;

/// An argument after its expansion.
#[derive(Clone, Default)]
pub struct Word {
    pub text: String,
    /// The part of it that only running the script would tell.
    pub unknown: Option<String>,
}

impl Word {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.into(),
            unknown: None,
        }
    }

    /// The line tells one value of a variable from its next, where it names a bus.
    pub fn unknown(text: &str, set_at: Option<u32>) -> Self {
        Self {
            text: set_at.map_or(text.into(), |line| format!("{text} of line {line}")),
            unknown: Some(quote(text).to_string()),
        }
    }

    pub fn known(&self) -> Result<&str, String> {
        match &self.unknown {
            Some(part) => Err(format!("{part} has no value until the script is run")),
            None => Ok(&self.text),
        }
    }
}
