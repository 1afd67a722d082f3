// SPDX-License-Identifier: GPL-2.0

//! A device as `/proc/ctl_sen/cmd` knows it.

use std::{
    fmt::{self, Display},
    fs, io,
    str::FromStr,
};

pub const COMMAND: &str = "/proc/ctl_sen/cmd";

/// Text that has values under headings.
pub struct Dump(String);

impl Dump {
    /// Returns the first value under `heading`.
    pub fn value<T: FromStr>(&self, heading: &str) -> Option<T> {
        let mut rows = self.0.lines().zip(self.0.lines().skip(1));
        let cells = rows.find_map(|(headings, values)| {
            headings
                .split_whitespace()
                .zip(values.split_whitespace())
                .find(|(name, _)| *name == heading)
        });
        cells?.1.parse().ok()
    }

    pub fn is(&self, heading: &str, wanted: &str) -> bool {
        self.value::<String>(heading)
            .is_some_and(|value| value == wanted)
    }

    /// Returns the text from a deserializer's section on `link`.
    pub fn link(&self, link: u32) -> Self {
        let title = format!("-LINK_{}-", char::from(b'A' + link as u8 % 4));
        Self(self.0.split_once(&title).unwrap_or_default().1.into())
    }
}

impl Display for Dump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn command(line: &str) -> io::Result<Dump> {
    fs::write(COMMAND, format!("quiet {line}"))?;
    fs::read_to_string(COMMAND).map(Dump)
}

#[derive(Clone, Copy)]
pub struct Channel(u8);

impl Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "id {}", self.0)
    }
}

/// Returns each id that is taken, with its driver and device, such as "os05a10 0-0036".
pub fn all() -> io::Result<Vec<(Channel, String)>> {
    let Dump(table) = command("dbg 0 0x80")?;
    let entry = |row: &str| {
        let (id, holder) = row.trim().strip_prefix("id ")?.split_once(": ")?;
        (holder != "-").then_some((Channel(id.parse().ok()?), holder.into()))
    };
    Ok(table.lines().filter_map(entry).collect())
}

impl Channel {
    /// Finds the id of a bound device. A ninth has none.
    pub fn of(client: &str) -> Option<Self> {
        let (mut all, suffix) = (all().ok()?.into_iter(), format!(" {client}"));
        Some(all.find(|(_, holder)| holder.ends_with(&suffix))?.0)
    }

    pub fn dump(self, mask: u32) -> io::Result<Dump> {
        command(&format!("dbg {} {mask:#x}", self.0))
    }

    pub fn status(self) -> io::Result<Dump> {
        self.dump(0x1)
    }

    /// Waits for ten frames, and returns the period of the last, in microseconds.
    pub fn vd_period(self) -> Option<u32> {
        let Dump(text) = self.dump(0x8).ok()?;
        text.rsplit_once("Time ")?.1.split_once(' ')?.0.parse().ok()
    }

    /// Reads the chip's ID, with its power on meanwhile.
    pub fn probe(self) -> io::Result<()> {
        let (id, status) = (self.0, self.status()?);
        let holds = [
            (status.is("open", "no"), "open", "close"),
            (status.is("powered", "no"), "power on", "power off"),
        ];
        let with_id = |words: &str| {
            let (verb, rest) = words.split_once(' ').unwrap_or((words, ""));
            command(&format!("{verb} {id} {rest}")).map(drop)
        };
        let mut needed = holds.iter().filter(|(needed, ..)| *needed);
        let result = needed
            .clone()
            .try_for_each(|(_, take, _)| with_id(take))
            .and_then(|()| with_id("get probe_sen"));
        while let Some((.., give_back)) = needed.next_back() {
            // It fails for what was not taken.
            let _ = with_id(give_back);
        }
        result
    }
}
