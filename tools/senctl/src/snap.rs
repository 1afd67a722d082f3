// SPDX-License-Identifier: GPL-2.0

//! `senctl snap`: a picture from each camera.

use std::{
    fmt::{self, Display},
    path::PathBuf,
};

use anyhow::{bail, ensure, Result};
use serde::Serialize;

use crate::{
    dng, interrupt,
    picture::Picture,
    pixels::{Format, Image},
    report::Output,
    save::Replacement,
    target::{
        devices::{self, Device},
        names,
        pipeline::Pipeline,
    },
    v4l2::Stream,
};

#[derive(clap::Args)]
pub struct SnapArgs {
    /// Cameras by their I2C names, such as 0-0036; by default all. Several make a mosaic
    cameras: Vec<String>,
    /// The file to write; by default snap.png, or snap.dng with --raw
    #[arg(short, long, default_value = "snap.png", hide_default_value = true)]
    #[arg(default_value_if("raw", "true", "snap.dng"))]
    output: PathBuf,
    /// Save one camera's whole Bayer frame as a DNG file, instead of a PNG picture
    #[arg(long, conflicts_with_all = ["width", "balance"])]
    raw: bool,
    /// The capture node of a single camera, where it is not the one found
    #[arg(long)]
    video: Option<PathBuf>,
    /// The picture's width at most; by default half the frame's
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    width: Option<u16>,
    /// Frames to pass over first
    #[arg(long, default_value_t = 2)]
    skip: u32,
    /// A raw sensor's black level, on the scale of 10 bits; by default the sensor's own, or else 64
    #[arg(long)]
    black: Option<u16>,
    /// Make a raw picture's average a middle grey, instead of showing it as captured
    #[arg(long)]
    balance: bool,
    /// The longest wait for a frame
    #[arg(long, default_value_t = 3000)]
    timeout_ms: u32,
}

#[derive(Serialize)]
struct Capture {
    camera: String,
    video: String,
    size: String,
    fourcc: String,
}

#[derive(Serialize)]
struct SnapFailure {
    camera: String,
    cause: String,
}

impl Display for SnapFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { camera, cause } = self;
        write!(f, "no picture from {camera} (try 'senctl doctor'): {cause}")
    }
}

#[derive(Serialize)]
struct Snapshot {
    captures: Vec<Capture>,
    failures: Vec<SnapFailure>,
    file: String,
}

impl Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Capture {
            camera,
            video,
            size,
            fourcc,
        } in &self.captures
        {
            writeln!(f, "{camera}: {size} {fourcc} from {video}")?;
        }
        for failure in &self.failures {
            writeln!(f, "{failure}")?;
        }
        writeln!(f, "wrote {}", self.file)
    }
}

/// A frame's bytes, format and black level.
struct Shot(Vec<u8>, Format, u16);

fn shoot(args: &SnapArgs, camera: &Device, pipeline: &mut Pipeline) -> Result<Shot> {
    names::keep_true(pipeline, Pipeline::set_up)?;
    let black = args.black.unwrap_or_else(|| camera.black_level());
    let mut stream = Stream::start(&pipeline.video)?;
    for _ in 0..args.skip {
        stream.next(args.timeout_ms, |_| Ok(()))?;
    }
    stream.next(args.timeout_ms, |frame| {
        ensure!(!frame.failed, "the receiver marks the frame as broken");
        Image::new(frame.data, frame.format, black)?;
        Ok(Shot(frame.data.to_vec(), frame.format, black))
    })
}

/// Captures a frame. A camera that is `alone` keeps the pipeline even if it took it from another.
fn capture(args: &SnapArgs, camera: &Device, alone: bool) -> Result<(Capture, Shot)> {
    let mut pipeline = Pipeline::find(camera, args.video.as_deref())?;
    let shot = shoot(args, camera, &mut pipeline);
    let given_back = if alone && shot.is_ok() && interrupt::check().is_ok() {
        Ok(())
    } else {
        names::keep_true(&mut pipeline, Pipeline::give_back)
    };
    let shot = shot.and_then(|shot| given_back.map(|()| shot))?;
    let capture = Capture {
        camera: camera.name(),
        video: pipeline.video.display().to_string(),
        size: shot.1.size.to_string(),
        fourcc: shot.1.fourcc.to_string(),
    };
    Ok((capture, shot))
}

fn mosaic(args: &SnapArgs, shots: &[Shot]) -> Result<Picture> {
    let across = shots.len().saturating_sub(1).isqrt() + 1;
    let develop = |Shot(data, format, black): &Shot| {
        let width = args.width.map_or(format.size.width / 2, usize::from);
        let image = Image::new(data, *format, *black)?;
        Ok(Picture::develop(
            &image,
            width.div_ceil(across),
            args.balance,
        ))
    };
    let pictures: Vec<_> = shots.iter().map(develop).collect::<Result<_>>()?;
    Ok(Picture::tile(&pictures, across))
}

pub fn run(args: &SnapArgs) -> Result<Output> {
    let mut cameras = devices::cameras(&args.cameras)?;
    cameras.retain(|camera| camera.is_enabled() || !args.cameras.is_empty());
    ensure!(
        !cameras.is_empty(),
        "there is no camera: try 'senctl doctor'"
    );
    ensure!(
        args.video.is_none() || cameras.len() == 1,
        "--video needs one camera to be named"
    );

    ensure!(
        !args.raw || cameras.len() == 1,
        "--raw needs one camera to be named"
    );

    let picture = Replacement::new(&args.output)?;
    let (mut captures, mut shots, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    interrupt::defer()?;
    for camera in &cameras {
        interrupt::check()?;
        match capture(args, camera, cameras.len() == 1) {
            Ok((capture, shot)) => {
                captures.push(capture);
                shots.push(shot);
            }
            Err(error) => failures.push(SnapFailure {
                camera: camera.name(),
                cause: format!("{error:#}"),
            }),
        }
    }
    if shots.is_empty() {
        bail!(Vec::from_iter(failures.iter().map(SnapFailure::to_string)).join("\n"));
    }
    let bytes = match &shots[..] {
        [Shot(data, format, black)] if args.raw => dng::encode(
            &Image::new(data, *format, *black)?,
            *black,
            &captures[0].camera,
        )?,
        _ => mosaic(args, &shots)?.png()?,
    };
    picture.fill(&bytes)?.commit()?;
    let snapshot = Snapshot {
        captures,
        failures,
        file: args.output.display().to_string(),
    };
    let mut output = Output::new(&snapshot)?;
    output.faulty = !snapshot.failures.is_empty();
    Ok(output)
}
