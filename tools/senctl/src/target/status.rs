// SPDX-License-Identifier: GPL-2.0

//! A device's file in `/proc/ctl_sen/status`.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    str::FromStr,
};

/// Only root can open this file, and only while the module is loaded.
pub const COMMAND: &str = "/proc/ctl_sen/cmd";
pub const FOLDER: &str = "/proc/ctl_sen/status";

/// The keys and values of a device, or of one of its sections.
pub struct Status(BTreeMap<String, String>);

impl Status {
    fn parse(text: &str) -> io::Result<Self> {
        let pairs = text.lines().filter_map(|line| line.split_once(' '));
        let this = Self(
            pairs
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
        );
        if !this.is("version", "1") {
            return Err(io::Error::other(
                "its status is of a newer ctl_sen: update senctl",
            ));
        }
        match this.value("error") {
            Some(errno) => Err(io::Error::from_raw_os_error(errno)),
            None => Ok(this),
        }
    }

    pub fn value<T: FromStr>(&self, key: &str) -> Option<T> {
        self.0.get(key)?.parse().ok()
    }

    pub fn is(&self, key: &str, wanted: &str) -> bool {
        self.0.get(key).is_some_and(|value| value == wanted)
    }

    /// Returns a raw sensor's black level, on the scale of 10 bits.
    pub fn black_level(&self) -> Option<u16> {
        Some(self.value::<u16>("state.black_level")?.saturating_add(32) / 64)
    }

    /// Returns the numbers of a sensor's modes that the board can carry.
    pub fn modes(&self) -> Vec<u32> {
        let list = self
            .0
            .get("link.modes")
            .into_iter()
            .flat_map(|it| it.split(" or "));
        list.filter_map(|it| it.parse().ok()).collect()
    }

    /// Tells whether a bridge's source sends HDR metadata.
    pub fn has_hdr(&self) -> bool {
        self.value::<u8>("hdr.eotf").is_some()
    }

    /// Returns how many frame starts a sensor has had, if it has a source of them.
    pub fn frame_starts(&self) -> Option<u32> {
        self.value("vd.vd_count")
            .filter(|&count| count > 0 || !self.is("vd.vd_source", "NONE"))
    }

    /// Returns how often a chip has been set up again or restarted.
    pub fn recoveries(&self) -> u32 {
        let counts = ["state.losses", "state.restarts"].map(|it| self.value(it).unwrap_or(0));
        u32::saturating_add(counts[0], counts[1])
    }

    /// Tells whether a deserializer sends its cameras a sync pulse.
    pub fn has_frame_sync(&self) -> bool {
        self.0
            .iter()
            .any(|(key, value)| key.ends_with(".frame_sync") && value != "off")
    }

    /// Tells whether a sensor's frames wait for a pulse.
    pub fn is_triggered(&self) -> bool {
        ["follower", "trigger"]
            .iter()
            .any(|it| self.is("state.sync_mode", it))
    }

    /// Returns a deserializer's section on `link`, whose keys lack the section's name.
    pub fn link(&self, link: u32) -> Self {
        let section = format!("link_{}.", char::from(b'a' + link as u8 % 4));
        let own = |(key, value): (&String, &String)| {
            Some((key.strip_prefix(&section)?.into(), value.clone()))
        };
        Self(self.0.iter().filter_map(own).collect())
    }
}

/// A device that the module has bound, and that works.
#[derive(Clone)]
pub struct Channel(PathBuf);

impl Channel {
    pub fn of(client: &str) -> Option<Self> {
        let path = Path::new(FOLDER).join(client);
        path.exists().then_some(Self(path))
    }

    pub fn status(&self) -> io::Result<Status> {
        Status::parse(&fs::read_to_string(&self.0)?)
    }

    /// Reads the chip's ID, with its power on meanwhile.
    pub fn probe(&self) -> io::Result<()> {
        fs::write(&self.0, "probe")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_has_its_own_keys() {
        let status = Status::parse("version 1\nlink_a.gbps 6\nlink_b.gbps 3\n").unwrap();
        assert_eq!(
            [0, 1, 2].map(|link| status.link(link).value("gbps")),
            [Some(6), Some(3), None]
        );
    }

    #[test]
    fn an_error_and_another_version_are_refused() {
        let errno = |text| Status::parse(text).err().map(|error| error.raw_os_error());
        assert_eq!(errno("version 1\nstate.id 0\nerror 110\n"), Some(Some(110)));
        assert_eq!(errno("version 2\n"), Some(None));
    }
}
