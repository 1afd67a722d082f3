// SPDX-License-Identifier: GPL-2.0

//! Why the module has not bound a device.

use std::fs;

/// A line of `/proc/ctl_sen/failures`.
pub struct Failure {
    pub stage: String,
    pub why: Option<String>,
}

impl Failure {
    /// Returns how the last probe of `client` has failed, if it has.
    pub fn of(client: &str) -> Option<Self> {
        let list = fs::read_to_string("/proc/ctl_sen/failures").ok()?;
        let mut lines = list.strip_prefix("version 1\n")?.lines();
        let rest = lines.find_map(|line| line.strip_prefix(client)?.strip_prefix(' '))?;
        let mut words = rest.splitn(2, ' ').map(String::from);
        Some(Self {
            stage: words.next()?,
            why: words.next(),
        })
    }
}
