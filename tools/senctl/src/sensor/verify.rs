// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor verify`: measuring a sensor against what its driver takes it to do.

mod brightness;
mod curve;
mod flips;
mod meter;
mod timing;
mod verdicts;

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{compile::Compiled, sizes};
use crate::{
    interrupt,
    report::{Output, TextFile},
    target::devices::{self, Device, Kind},
    v4l2::uapi::{V4L2_CID_ANALOGUE_GAIN, V4L2_CID_DIGITAL_GAIN},
};
use meter::Meter;
use verdicts::Verdicts;

#[derive(clap::Args)]
pub struct VerifyArgs {
    /// The description that is in force, for closer advice
    file: Option<PathBuf>,
    /// The camera by its I2C name, such as 0-0036, if there are several
    camera: Option<String>,
    /// Measure this mode alone; by default the present one, and the frames of all others
    #[arg(long)]
    mode: Option<u32>,
}

/// Returns why the sensor sends nothing at its lowest gain, with the key to blame.
fn silence(
    meter: &mut Meter,
    description: Option<&Compiled>,
    error: anyhow::Error,
) -> (&'static str, String) {
    if let Some((key, why)) = description.and_then(|it| sizes::stray_register(it.description())) {
        return (
            key,
            format!("no whole frame arrives ({error:#}), and {why}"),
        );
    }
    let middle = meter
        .set(V4L2_CID_ANALOGUE_GAIN, u32::MAX)
        .and_then(|most| meter.set(V4L2_CID_ANALOGUE_GAIN, most / 2));
    match middle.and_then(|code| meter.restart(None).map(|_| code)) {
        Ok(code) => ("gain.law", format!("frames arrive at code {code}, but not at the law's lowest: check law and unit")),
        Err(_) => ("mode", format!("no whole frame arrives ({error:#}): check size, format, lanes and link_frequency, and then whether the registers of frame length, exposure and gain get values that the sensor takes")),
    }
}

/// Makes the measurements, as far as frames come. An error comes with the key that was being
/// changed.
fn measure(
    meter: &mut Meter,
    description: Option<&Compiled>,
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
        return Err(silence(meter, description, error));
    }
    timing::periods(meter, verdicts).map_err(stopped("frame_length", "register, bytes and max"))?;
    let black_level = description
        .map_or(meter.state("black_level").ok().map(|it| it as u32), |it| {
            it.black_level
        });
    let scene = brightness::exposure(meter, black_level, verdicts);
    let Some(scene) = scene.map_err(stopped(
        "exposure",
        "from_end, offset, shift, min and margin",
    ))?
    else {
        return Ok(());
    };
    brightness::gain(meter, &scene, V4L2_CID_DIGITAL_GAIN, verdicts)
        .map_err(stopped("digital_gain", "law and max"))?;
    if brightness::gain(meter, &scene, V4L2_CID_ANALOGUE_GAIN, verdicts)
        .map_err(stopped("gain", "law and max"))?
    {
        timing::delays(meter, &scene, verdicts).map_err(stopped("gain", "law and max"))?;
    }
    flips::check(meter, &scene, verdicts)
        .map_err(stopped("flip", "the masks of [mirror] and [flip]"))
}

/// Measures `camera` in the mode `only`, or else in its present one and then the frames of the
/// others.
fn verify(camera: &Device, description: Option<&Compiled>, only: Option<u32>) -> Result<Verdicts> {
    interrupt::defer()?;
    let (mut meter, mut verdicts) = (Meter::new(camera)?, Verdicts::new(camera.name()));
    let measured = only
        .map_or(Ok(()), |mode| meter.choose_mode(mode))
        .map(|()| match measure(&mut meter, description, &mut verdicts) {
            Ok(()) if only.is_none() => timing::other_modes(&mut meter, &mut verdicts),
            Ok(()) => (),
            Err((key, cause)) => verdicts.wrong(key, cause),
        });
    meter
        .give_back()
        .and(interrupt::check())
        .and(measured)
        .map(|()| verdicts)
}

/// Returns the measurements of the present mode of `camera`, for a bug report.
pub fn report(camera: &Device) -> Result<String> {
    let mode = camera
        .status()
        .and_then(|it| it.value("sensor_status.cur_senmode"));
    Ok(verify(camera, None, mode)?.to_string())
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
    let camera = devices::one_camera(camera.as_ref(), |it| it.kind == Kind::Sensor)?;
    let verdicts = verify(&camera, description.as_ref(), args.mode)?;
    let mut output = Output::new(&verdicts)?;
    output.faulty = verdicts.is_faulty();
    Ok(output)
}
