// SPDX-License-Identifier: GPL-2.0

//! What is said to the user about a file.

use std::{
    fmt::{self, Display},
    path::Path,
};

use serde::Serialize;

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
