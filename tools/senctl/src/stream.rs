// SPDX-License-Identifier: GPL-2.0

//! `senctl stream`: a camera's colour video on the standard output, as Y4M.

mod bayer;
mod exposure;
mod light;
mod yuv;

use std::{
    fs::File,
    io::{self, ErrorKind, IsTerminal, Write},
    os::fd::AsFd,
    path::PathBuf,
    time::Duration,
};

use anyhow::{bail, ensure, Context, Result};
use rustix::event::{poll, PollFd, PollFlags};

use crate::{
    pixels::{Image, Size},
    report::Output,
    target::{
        devices::{self, Device, Kind},
        names,
        pipeline::Pipeline,
    },
    v4l2::{self, Frame, Stream},
};
use exposure::AutoExposure;
use light::Light;
use yuv::YuvFrame;

/// How often the reader and a bridge's signal are looked after while no frame comes.
const PATIENCE_MS: u32 = 500;
/// The longest wait for the first frames, beyond their periods.
const START_MS: u32 = 3000;

#[derive(clap::Args)]
pub struct StreamArgs {
    /// A camera by its I2C name, such as 0-0036; needed if there are several
    camera: Option<String>,
    /// End after this many frames
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Halve the width and the height, for a slow connection
    #[arg(long)]
    half: bool,
    /// Leave a raw sensor's exposure and gain as they are
    #[arg(long)]
    manual: bool,
    /// A raw sensor's black level, on the scale of 10 bits; by default the sensor's own, or else 64
    #[arg(long)]
    black: Option<u16>,
    /// The capture node, where it is not the one found
    #[arg(long)]
    video: Option<PathBuf>,
}

/// What turns a camera's frames into pictures.
struct Developer {
    black: u16,
    exposure: Option<AutoExposure>,
    light: Option<Light>,
    picture: YuvFrame,
}

impl Developer {
    /// Makes `picture` of a frame, and tells whether that was whole.
    fn develop(&mut self, frame: &Frame<'_>) -> Result<bool> {
        if frame.failed {
            return Ok(false);
        }
        let image = Image::new(frame.data, frame.format, self.black)?;
        match image.components() {
            Some(components) => self.picture.convert(&components),
            None => {
                let light = self.light.insert(Light::measure(&image, self.light));
                if let Some(exposure) = &mut self.exposure {
                    exposure.follow(frame.sequence, light.level);
                }
                bayer::demosaic(&image, light.gains, &mut self.picture);
            }
        }
        Ok(true)
    }
}

/// Returns the microseconds between two frames, once the camera has shown that it sends them.
fn period(camera: &Device, stream: &mut Stream) -> Result<u32> {
    let nominal = camera
        .status()
        .and_then(|it| it.value::<u32>("state.frame_us"));
    // A trigger may come at any time.
    if let Some(nominal) = nominal.filter(|_| camera.is_triggered()) {
        return Ok(nominal);
    }
    let timeout_ms = START_MS + nominal.map_or(0, |it| it / 250);
    let mut next = || stream.next(timeout_ms, |frame| Ok((frame.sequence, frame.time)));
    next().context("try 'senctl doctor'")?;
    let (first, second) = (next()?, next()?);
    let period = second.1.saturating_sub(first.1) / second.0.wrapping_sub(first.0).max(1);
    Ok(period.as_micros().try_into()?)
}

/// Tells whether the reader of a pipe has gone.
fn is_unread(out: &File) -> bool {
    let now = Duration::ZERO.try_into().ok();
    poll(&mut [PollFd::new(out, PollFlags::empty())], now.as_ref()).is_ok_and(|it| it > 0)
}

/// Fails if a bridge's source has changed to another size than `size`, which Y4M cannot follow.
fn check_signal(camera: &Device, pipeline: &Pipeline, size: Size) -> Result<()> {
    match (camera.kind == Kind::Bridge).then(|| pipeline.camera().map(|it| it.signal_size())) {
        Some(Ok(Ok(now))) if now != size => bail!("the source has changed to {now}: start again"),
        _ => Ok(()),
    }
}

fn send(args: &StreamArgs, camera: &Device, mut out: File) -> Result<()> {
    ensure!(!camera.is_streaming(), "the camera is in use");
    let mut pipeline = Pipeline::find(camera, args.video.as_deref())?;
    names::keep_true(&mut pipeline, Pipeline::set_up)?;
    let size = v4l2::format(&pipeline.video)?.size;
    let mut developer = Developer {
        black: args.black.unwrap_or_else(|| camera.black_level()),
        exposure: AutoExposure::new(pipeline.camera()?).filter(|_| !args.manual),
        light: None,
        picture: YuvFrame::new(size),
    };
    let mut half = args
        .half
        .then(|| YuvFrame::new(developer.picture.half_size()));
    let mut stream = Stream::start(&pipeline.video)?;
    let period_us = period(camera, &mut stream)?;
    out.write_all(
        half.as_ref()
            .unwrap_or(&developer.picture)
            .header(period_us)
            .as_bytes(),
    )?;

    let mut left = args.count.unwrap_or(u64::MAX);
    while left > 0 {
        if !stream.is_ready(PATIENCE_MS)? && is_unread(&out) {
            break;
        }
        if stream.newest(|frame| developer.develop(&frame))? != Some(true) {
            check_signal(camera, &pipeline, size)?;
            continue;
        }
        half.iter_mut().for_each(|it| it.shrink(&developer.picture));
        out.write_all(half.as_ref().unwrap_or(&developer.picture).bytes())?;
        left -= 1;
    }
    Ok(())
}

pub fn run(args: &StreamArgs, json: bool) -> Result<Output> {
    ensure!(!json, "stream writes video, and so has no --json");
    ensure!(
        !io::stdout().is_terminal(),
        "stream writes video: pipe it into a player, as in 'senctl stream | ffplay -'"
    );
    let camera = devices::one_camera(args.camera.as_ref(), |_| true)?;
    let is_reader_gone = |error: &anyhow::Error| {
        error.downcast_ref().map(io::Error::kind) == Some(ErrorKind::BrokenPipe)
    };
    match send(
        args,
        &camera,
        io::stdout().as_fd().try_clone_to_owned()?.into(),
    ) {
        Err(error) if !is_reader_gone(&error) => {
            Err(error.context(format!("no video from {}", camera.name())))
        }
        _ => Output::new(&""),
    }
}
