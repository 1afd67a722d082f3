// SPDX-License-Identifier: GPL-2.0

//! A stream of judged frames, for the commands that capture.

use std::{path::PathBuf, time::Duration};

use anyhow::Result;
use senctl::{
    pixels::{Format, Image},
    v4l2::Stream,
};

use crate::judge::{judge, Verdict};

#[derive(clap::Args)]
pub struct Options {
    /// Capture node
    #[arg(short, long, default_value = "/dev/video0")]
    device: PathBuf,
    /// Code of a pixel that sees no light
    #[arg(long, default_value_t = 64)]
    black: u16,
    /// Longest wait for a frame
    #[arg(long, default_value_t = 5000)]
    timeout_ms: u32,
}

/// All that is kept of a frame.
#[derive(Clone, Copy)]
pub struct Shot {
    pub sequence: u32,
    pub time: Duration,
    pub whole: bool,
    pub format: Format,
    pub verdict: Verdict,
    /// `None` for a raw frame.
    pub centre: Option<[u8; 3]>,
}

pub struct Camera<'a> {
    stream: Stream,
    options: &'a Options,
}

impl<'a> Camera<'a> {
    /// Starts streaming, until the camera is dropped.
    pub fn start(options: &'a Options) -> Result<Self> {
        let stream = Stream::start(&options.device)?;
        Ok(Self { stream, options })
    }

    /// Waits for the next frame and judges it.
    pub fn shoot(&mut self) -> Result<Shot> {
        self.stream.next(self.options.timeout_ms, |frame| {
            let image = Image::new(frame.data, frame.format, self.options.black)?;
            Ok(Shot {
                sequence: frame.sequence,
                time: frame.time,
                whole: frame.full && !frame.failed,
                format: frame.format,
                verdict: judge(&image),
                centre: image.centre(),
            })
        })
    }
}
