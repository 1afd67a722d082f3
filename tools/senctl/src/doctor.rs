// SPDX-License-Identifier: GPL-2.0

//! `senctl doctor`: the first thing that is wrong on each camera's way to its frames.

mod chip;
mod finding;
mod in_use;
mod report;
mod sync;
mod video;

use std::{fs::File, io::ErrorKind, path::PathBuf};

use anyhow::{bail, Result};
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::{
    interrupt,
    report::Output,
    save::Replacement,
    target::{
        devices::{self, Device},
        status::COMMAND,
    },
};
use finding::{fault, Check, Fault, Finding, Findings};

#[derive(clap::Args)]
pub struct DoctorArgs {
    /// Cameras by their I2C names, such as 0-0036; by default all
    cameras: Vec<String>,
    /// Also write all that a bug report needs to FILE, by default ctl_sen-report.txt
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    #[arg(default_missing_value = "ctl_sen-report.txt")]
    #[arg(value_parser = PathBufValueParser::new().try_map(report_file))]
    report: Option<PathBuf>,
}

/// Refuses a camera's name, which `--report` takes for its file if it comes next.
fn report_file(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_client = |(bus, address): (&str, &str)| {
        bus.parse::<u16>().is_ok() && address.len() == 4 && u16::from_str_radix(address, 16).is_ok()
    };
    match path.to_str().and_then(|name| name.split_once('-')) {
        Some(parts) if is_client(parts) => Err("that is a camera: name it before --report"),
        _ => Ok(path),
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
    let blame = |fault: Fault| Fault {
        cause: format!("its deserializer: {}", fault.cause),
        ..fault
    };
    let upstream = camera.upstream.as_ref();
    let deserializer =
        upstream.map_or(Ok(None), |(device, _)| chip::examine(device).map_err(blame))?;
    let link = deserializer
        .as_ref()
        .zip(upstream.map(|(_, number)| *number));
    link.map_or(Ok(()), chip::examine_link)?;
    video::examine(camera, chip::examine(camera)?.as_ref(), link)
}

/// Adds the description to the advice, for the faults of a described sensor that it can cause.
fn suspect_description(camera: &Device, fault: Fault) -> Fault {
    let (Some(file), stage) = (camera.description(), fault.stage) else {
        return fault;
    };
    let first = match stage {
        "id" => "compare [id] in its description with the chip's".into(),
        "sensor" | "csi-2" | "pixel-clock" | "clock" if camera.status().is_some() => format!(
            "run 'senctl sensor verify', as a wrong size, rate or register in {} looks the same",
            file.escape_debug()
        ),
        _ => return fault,
    };
    Fault {
        advice: format!("{first}; then {}", fault.advice),
        ..fault
    }
}

pub fn run(args: &DoctorArgs) -> Result<Output> {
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
            "modprobe ctl_sen, or insmod ctl_sen.ko where you built it, and read dmesg if that fails",
        ),
        Ok(_) if cameras.is_empty() => fault(
            "device-tree",
            "no node is compatible with any of the module's chips",
            "apply the overlay, and look for its node under /proc/device-tree; /proc/ctl_sen/drivers lists the chips that the module was built with",
        ),
        Ok(_) => Ok(()),
    };

    // A bad path is refused before any camera is started.
    let file = args.report.as_deref().map(Replacement::new).transpose()?;
    interrupt::defer()?;
    let mut findings = Findings {
        fault: general.err(),
        ..Findings::default()
    };
    for camera in cameras.iter().filter(|_| findings.fault.is_none()) {
        let result = examine(camera).map_err(|fault| suspect_description(camera, fault));
        interrupt::check()?;
        findings.cameras.push(Finding {
            camera: camera.name(),
            compatible: camera.compatible.clone(),
            works: result.as_ref().ok().cloned(),
            warning: chip::warning(camera),
            fault: result.err(),
        });
    }
    sync::examine(&cameras, &mut findings.cameras);
    interrupt::check()?;
    if let Some(file) = file {
        file.fill(report::text(&findings, &cameras).as_bytes())?
            .commit()?;
    }
    findings.report = args.report.as_ref().map(|path| path.display().to_string());
    let mut output = Output::new(&findings)?;
    output.faulty =
        findings.fault.is_some() || findings.cameras.iter().any(|camera| camera.fault.is_some());
    Ok(output)
}
