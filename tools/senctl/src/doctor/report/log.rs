// SPDX-License-Identifier: GPL-2.0

//! The kernel's messages about cameras. The rest of the log may be private.

use std::{
    collections::BTreeSet,
    fs::OpenOptions,
    io::{ErrorKind, Read},
    os::unix::fs::OpenOptionsExt,
};

use anyhow::{Context, Result};

const LOG: &str = "/dev/kmsg";

/// Of more lines than twice this, only so many are kept from each end.
const KEPT: usize = 1000;

/// The kernel's own priorities. A record with a higher one was written by a program.
const LEVELS: [&str; 8] = [
    "emerg", "alert", "crit", "err", "warn", "notice", "info", "debug",
];

/// What messages start with if they are from the module, or from what it builds on.
const SPEAKERS: [&str; 6] = [
    "ctl_sen",
    "i2c_atr",
    "mc",
    "rust_kernel",
    "v4l2_async",
    "videodev",
];

/// The module in a backtrace, and refusals to load a module that do not name it.
const MARKS: [&str; 4] = [
    "[ctl_sen]",
    "unsigned module",
    "module with unavailable key",
    "module with unsupported crypto",
];

/// Tells whether a message is about one of `names`, which are devices and paths of nodes.
///
/// A device counts only before the colon, since the command line and the like may name it too.
fn concerns(message: &str, names: &BTreeSet<String>) -> bool {
    let (head, rest) = message.split_once(": ").unwrap_or_default();
    let is_ours = |word: &str| SPEAKERS.contains(&word) || names.contains(word);
    let is_below = |word: &str| {
        let mut paths = names.iter().filter(|name| name.starts_with('/'));
        paths.any(|path| {
            word.strip_prefix(path)
                .is_some_and(|it| it.is_empty() || it.starts_with('/'))
        })
    };
    head.split(' ')
        .take(2)
        .any(|word| is_ours(word) || is_below(word))
        || head == "OF" && rest.split([' ', ':']).any(is_below)
        || MARKS.iter().any(|mark| message.contains(mark))
}

/// Returns a record as dmesg would print it, if it is wanted.
fn line(record: &str, names: &BTreeSet<String>) -> Option<String> {
    let (prefix, message) = record.lines().next()?.split_once(';')?;
    let mut numbers = prefix.split(',').map(|number| number.parse::<u64>().ok());
    let level = LEVELS.get(usize::try_from(numbers.next()??).ok()?)?;
    let us = numbers.nth(1)??;
    let (seconds, us) = (us / 1_000_000, us % 1_000_000);
    concerns(message, names).then(|| format!("[{seconds:5}.{us:06}] {level:6} {message}\n"))
}

pub fn lines_about(names: &BTreeSet<String>) -> Result<String> {
    let mut options = OpenOptions::new();
    let log = options.read(true).custom_flags(libc::O_NONBLOCK).open(LOG);
    let (mut log, mut lines, mut record) = (log.context(LOG)?, Vec::new(), [0; 8192]);
    loop {
        match log.read(&mut record) {
            Ok(0) => break,
            Ok(length) => lines.extend(line(&String::from_utf8_lossy(&record[..length]), names)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => break,
            // Records were overwritten meanwhile.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => (),
            Err(error) => return Err(error).context(LOG),
        }
    }
    if lines.len() > 2 * KEPT {
        let middle = KEPT..lines.len() - KEPT;
        let note = format!("({} lines are left out)\n", middle.len());
        lines.splice(middle, [note]);
    }
    Ok(lines.concat())
}

#[test]
fn only_what_the_kernel_says_of_cameras_is_taken() {
    let names = ["0-0036", "/i2c0/camera@36"].map(String::from).into();
    assert_eq!(
        line(
            "3,7,1500000,-;os05a10 0-0036: no answer\n DEVICE=+i2c:0-0036\n",
            &names
        )
        .unwrap(),
        "[    1.500000] err    os05a10 0-0036: no answer\n"
    );
    for wanted in [
        "4,1,1,-;ctl_sen: disagrees about version of symbol module_layout",
        "3,1,1,-;OF: graph: no port node found in /i2c0/camera@36",
        "4,1,1,-; probe+0x10/0x20 [ctl_sen]",
    ] {
        assert!(line(wanted, &names).is_some(), "{wanted}");
    }
    for other in [
        "5,1,1,-;Kernel command line: root=UUID=1 ctl_sen.keep_power=1",
        "6,1,1,-;usb 1-1: SerialNumber: 0-0036",
        "6,1,1,-;at24 10-0036: read-only",
        "3,1,1,-;OF: /i2c0/camera@360: bad cell count",
        "14,1,1,-;ctl_sen: written by a program",
        "6;ctl_sen: no time",
        "",
    ] {
        assert_eq!(line(other, &names), None);
    }
}
