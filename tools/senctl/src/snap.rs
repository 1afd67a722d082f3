// SPDX-License-Identifier: GPL-2.0

//! `senctl snap`: a picture from each camera.

use std::{
    fmt::{self, Display},
    path::PathBuf,
};

use crate::{picture::Picture, pixels::Image, v4l2::Stream};
use anyhow::{ensure, Context, Result};
use serde::Serialize;

use crate::{
    report::{self, Output},
    target::{
        devices::{self, Device},
        pipeline::Pipeline,
    },
};

#[derive(clap::Args)]
pub struct Args {
    /// Cameras by their I2C names, such as 0-0036; by default all. Several make a mosaic
    cameras: Vec<String>,
    /// The PNG file to write
    #[arg(short, long, default_value = "snap.png")]
    output: PathBuf,
    /// The capture node of a single camera, where it is not the one found
    #[arg(long)]
    video: Option<PathBuf>,
    /// The picture's width at most; by default half the frame's
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    width: Option<u16>,
    /// Frames to pass over first
    #[arg(long, default_value_t = 2)]
    skip: u32,
    /// A raw sensor's black level, on the scale of 10 bits
    #[arg(long, default_value_t = 64)]
    black: u16,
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
    video: PathBuf,
    size: String,
    fourcc: String,
}

#[derive(Serialize)]
struct Snapshot {
    captures: Vec<Capture>,
    file: PathBuf,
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
            writeln!(f, "{camera}: {size} {fourcc} from {}", video.display())?;
        }
        writeln!(f, "wrote {}", self.file.display())
    }
}

/// Captures a frame, for a mosaic with `across` pictures in a row.
fn capture(args: &Args, camera: &Device, across: usize) -> Result<(Capture, Picture)> {
    let pipeline = Pipeline::find(camera, args.video.as_deref())?;
    pipeline.set_up()?;
    let mut stream = Stream::start(&pipeline.video)?;
    for _ in 0..args.skip {
        stream.next(args.timeout_ms, |_| Ok(()))?;
    }
    let (data, format) = stream.next(args.timeout_ms, |frame| {
        ensure!(!frame.failed, "the receiver marks the frame as broken");
        Ok((frame.data.to_vec(), frame.format))
    })?;
    drop(stream);

    let width = args
        .width
        .map_or(format.size.width / 2, usize::from)
        .div_ceil(across);
    let capture = Capture {
        camera: camera.name(),
        video: pipeline.video,
        size: format.size.to_string(),
        fourcc: format.fourcc.to_string(),
    };
    Ok((
        capture,
        Picture::develop(&Image::new(&data, format, args.black)?, width, args.balance),
    ))
}

pub fn run(args: &Args) -> Result<Output> {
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

    let across = (cameras.len() - 1).isqrt() + 1;
    let (mut captures, mut pictures) = (Vec::new(), Vec::new());
    for camera in &cameras {
        let why = || format!("no picture from {} (try 'senctl doctor')", camera.name());
        let (capture, picture) = capture(args, camera, across).with_context(why)?;
        captures.push(capture);
        pictures.push(picture);
    }
    report::write(&args.output, Picture::tile(&pictures, across).png()?)?;
    Output::new(&Snapshot {
        captures,
        file: args.output.clone(),
    })
}
