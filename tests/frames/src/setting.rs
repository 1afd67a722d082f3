// SPDX-License-Identifier: GPL-2.0

//! A sensor setting, ready to be applied through V4L2 or through /proc.

use std::{
    fs::{File, OpenOptions},
    io::Write,
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{ensure, Context, Result};
use senctl::{
    target::status::COMMAND,
    v4l2::{self, uapi::*},
};

use crate::ioctls;

const CONTROL_NAMES: [(&str, u32); 4] = [
    ("exposure", V4L2_CID_EXPOSURE),
    ("vblank", V4L2_CID_VBLANK),
    ("analogue_gain", V4L2_CID_ANALOGUE_GAIN),
    ("digital_gain", V4L2_CID_DIGITAL_GAIN),
];

pub enum Setting {
    Controls {
        subdev: File,
        values: Vec<(u32, i32)>,
        per_ioctl: usize,
    },
    Command(String),
}

impl Setting {
    /// The controls in `list`, which reads `ID=VALUE,ID=VALUE`.
    pub fn controls(subdev: &Path, list: &str, one_by_one: bool) -> Result<Self> {
        let values = parse_controls(list)?;
        Ok(Self::Controls {
            subdev: v4l2::open(subdev)?,
            per_ioctl: if one_by_one { 1 } else { values.len() },
            values,
        })
    }

    /// A line for the module's command file.
    pub fn command(line: &str) -> Self {
        Self::Command(format!("{line}\n"))
    }

    /// Applies the setting, and returns how long its slowest ioctl or write took.
    pub fn apply(&self) -> Result<Duration> {
        match self {
            Self::Controls {
                subdev,
                values,
                per_ioctl,
            } => values
                .chunks(*per_ioctl)
                .try_fold(Duration::ZERO, |slowest, values| {
                    let start = Instant::now();
                    ioctls::set_controls(subdev, values)?;
                    Ok(slowest.max(start.elapsed()))
                }),
            Self::Command(line) => {
                let context = || format!("cannot write {line:?} to {COMMAND}");
                let file = OpenOptions::new().write(true).open(COMMAND);
                let mut file = file.with_context(context)?;
                let start = Instant::now();
                let written = file.write(line.as_bytes()).with_context(context)?;
                ensure!(written == line.len(), "{}: short write", context());
                Ok(start.elapsed())
            }
        }
    }
}

fn parse_controls(list: &str) -> Result<Vec<(u32, i32)>> {
    list.split(',')
        .map(|item| {
            parse_control(item).with_context(|| {
                let names = CONTROL_NAMES.map(|(name, _)| name).join(", ");
                format!("{item:?} is not ID=VALUE, with ID a number or one of {names}")
            })
        })
        .collect()
}

fn parse_control(item: &str) -> Option<(u32, i32)> {
    let (id, value) = item.split_once('=')?;
    let id = match CONTROL_NAMES.iter().find(|&&(name, _)| name == id) {
        Some(&(_, id)) => id,
        None => integer(id)?,
    };
    Some((id, integer(value)?))
}

pub fn integer<T: TryFrom<i64>>(word: &str) -> Option<T> {
    let value = match word.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => word.parse(),
    };
    value.ok()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_go_by_name_or_number() {
        assert_eq!(
            parse_controls("exposure=500,0x9e0903=0x80,10356993=-1").unwrap(),
            [(0x980911, 500), (0x9e0903, 128), (0x9e0901, -1)]
        );
    }

    #[test]
    fn malformed_lists_are_refused() {
        for list in [
            "",
            "exposure",
            "gain=1",
            "vblank=1,",
            "-1=1",
            "1=0x80000000",
        ] {
            assert!(parse_controls(list).is_err(), "{list}");
        }
    }
}
