// SPDX-License-Identifier: GPL-2.0

//! `senctl doctor`: the first thing that is wrong on each camera's way to its frames.

mod chip;
mod video;

use std::{
    fmt::{self, Display},
    fs::File,
    io::ErrorKind,
};

use anyhow::{bail, Result};
use serde::Serialize;

use crate::{
    report::Output,
    target::{
        channel::COMMAND,
        devices::{self, Device},
    },
};

#[derive(clap::Args)]
pub struct Args {
    /// Cameras by their I2C names, such as 0-0036; by default all
    cameras: Vec<String>,
}

/// A fault: the stage that it belongs to, what was seen, and what to try.
#[derive(Serialize)]
struct Fault {
    stage: &'static str,
    cause: String,
    advice: &'static str,
}

type Check<T = ()> = Result<T, Fault>;

fn fault<T>(stage: &'static str, cause: impl Display, advice: &'static str) -> Check<T> {
    Err(Fault {
        stage,
        cause: format!("{cause:#}"),
        advice,
    })
}

#[derive(Serialize)]
struct Finding {
    camera: String,
    compatible: String,
    /// What was seen of a camera that works.
    works: Option<String>,
    /// What is likely to go wrong, though nothing shows it.
    warning: Option<String>,
    fault: Option<Fault>,
}

#[derive(Default, Serialize)]
struct Findings {
    /// One that concerns no camera in particular.
    fault: Option<Fault>,
    cameras: Vec<Finding>,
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
        Ok(())
    }
}

fn examine(camera: &Device) -> Check<String> {
    if !camera.is_enabled() {
        return fault(
            "device-tree",
            "its node, or one above it, is disabled",
            "set status = \"okay\" there",
        );
    }
    let mut link = None;
    if let Some((deserializer, number)) = &camera.upstream {
        let blame = |fault: Fault| Fault {
            cause: format!("its deserializer: {}", fault.cause),
            ..fault
        };
        link = chip::examine(deserializer)
            .map_err(blame)?
            .map(|channel| (channel, *number));
        link.map_or(Ok(()), chip::examine_link)?;
    }
    video::examine(camera, chip::examine(camera)?, link)
}

pub fn run(args: &Args) -> Result<Output> {
    let command = File::open(COMMAND);
    // It is the module that says which nodes are cameras.
    let mut cameras = match command {
        Ok(_) => devices::cameras(&args.cameras)?,
        Err(_) => Vec::new(),
    };
    // A tree often has disabled nodes for cameras that are not fitted.
    if args.cameras.is_empty() && cameras.iter().any(Device::is_enabled) {
        cameras.retain(Device::is_enabled);
    }
    let general = match command {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => bail!("the doctor needs root"),
        Err(_) => fault(
            "module",
            "ctl_sen is not loaded",
            "insmod ctl_sen.ko, and read dmesg if that fails",
        ),
        Ok(_) if cameras.is_empty() => fault(
            "device-tree",
            "no node is compatible with any of the module's chips",
            "apply the overlay, and look for its node under /proc/device-tree; /proc/ctl_sen/drivers lists the chips that the module was built with",
        ),
        Ok(_) => Ok(()),
    };

    let mut findings = Findings {
        fault: general.err(),
        ..Findings::default()
    };
    for camera in cameras.iter().filter(|_| findings.fault.is_none()) {
        let result = examine(camera);
        findings.cameras.push(Finding {
            camera: camera.name(),
            compatible: camera.compatible.clone(),
            works: result.as_ref().ok().cloned(),
            warning: chip::burst_warning(camera),
            fault: result.err(),
        });
    }
    let mut output = Output::new(&findings)?;
    output.faulty =
        findings.fault.is_some() || findings.cameras.iter().any(|camera| camera.fault.is_some());
    Ok(output)
}
