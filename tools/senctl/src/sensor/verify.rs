// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor verify`: measuring a sensor against what its driver takes it to do.

mod brightness;
mod flips;
mod meter;
mod timing;
mod verdicts;

use std::path::{Path, PathBuf};

use anyhow::{ensure, Result};

use crate::{
    interrupt,
    report::{Output, TextFile},
    target::devices::{self, Kind},
    v4l2::uapi::V4L2_CID_ANALOGUE_GAIN,
};
use meter::Meter;
use verdicts::Verdicts;

#[derive(clap::Args)]
pub struct VerifyArgs {
    /// The description that is in force, which gives the black level
    file: Option<PathBuf>,
    /// The camera by its I2C name, such as 0-0036, if there are several
    camera: Option<String>,
}

/// Returns why the sensor sends nothing at its lowest gain, with the key to blame.
fn silence(meter: &mut Meter, error: anyhow::Error) -> (&'static str, String) {
    let middle = meter
        .set(V4L2_CID_ANALOGUE_GAIN, u32::MAX)
        .and_then(|most| meter.set(V4L2_CID_ANALOGUE_GAIN, most / 2));
    match middle.and_then(|code| meter.restart(None).map(|_| code)) {
        Ok(code) => ("gain.law", format!("frames arrive at code {code}, but not at the law's lowest: check law and unit")),
        Err(_) => ("mode", format!("no whole frame arrives ({error:#}): check size, format, lanes and link_frequency, and then whether the registers of frame length, exposure and gain get values that the sensor takes")),
    }
}

/// Makes the measurements, as far as frames come. An error comes with the key that was being changed.
fn measure(
    meter: &mut Meter,
    black_level: Option<u32>,
    verdicts: &mut Verdicts,
) -> Result<(), (&'static str, String)> {
    let stopped = |key, keys: &'static str| {
        move |error| {
            (
                key,
                format!("the frames stop when it changes ({error:#}): check {keys}"),
            )
        }
    };
    if let Err(error) = meter.start() {
        return Err(silence(meter, error));
    }
    timing::periods(meter, verdicts).map_err(stopped("frame_length", "register, bytes and max"))?;
    let scene = brightness::exposure(meter, black_level, verdicts);
    let Some(scene) = scene.map_err(stopped(
        "exposure",
        "from_end, offset, shift, min and margin",
    ))?
    else {
        return Ok(());
    };
    if brightness::gain(meter, &scene, verdicts).map_err(stopped("gain", "law and max"))? {
        timing::delays(meter, &scene, verdicts).map_err(stopped("gain", "law and max"))?;
    }
    flips::check(meter, &scene, verdicts)
        .map_err(stopped("flip", "the masks of [mirror] and [flip]"))
}

pub fn run(args: &VerifyArgs) -> Result<Output> {
    let cameras = devices::cameras(&[])?;
    let names = |path: &Path| {
        cameras
            .iter()
            .map(|it| it.name())
            .find(|it| Path::new(it) == path)
    };
    // A single argument may be either.
    let (file, camera) = match (args.file.as_deref(), &args.camera) {
        (Some(only), None) if names(only).is_some() => (None, names(only)),
        (file, camera) => (file, camera.clone()),
    };
    let description = file
        .map(|it| super::compile::load(&TextFile::from(it)))
        .transpose()?;
    let mut cameras = devices::cameras(camera.as_slice())?;
    cameras.retain(|it| it.kind == Kind::Sensor && it.is_enabled());
    ensure!(
        !cameras.is_empty(),
        "there is no sensor: try 'senctl doctor'"
    );
    ensure!(cameras.len() == 1, "there are several sensors: name one");

    interrupt::defer()?;
    let (mut meter, mut verdicts) = (Meter::new(&cameras[0])?, Verdicts::new(cameras[0].name()));
    let measured = measure(
        &mut meter,
        description.and_then(|it| it.black_level),
        &mut verdicts,
    );
    meter.give_back().and(interrupt::check())?;
    if let Err((key, cause)) = measured {
        verdicts.wrong(key, cause);
    }
    let mut output = Output::new(&verdicts)?;
    output.faulty = verdicts.is_faulty();
    Ok(output)
}
