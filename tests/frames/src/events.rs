// SPDX-License-Identifier: GPL-2.0

//! `frames events`: a line for each event, at once. v4l2-ctl holds its output back.

use std::path::PathBuf;

use anyhow::Result;

use crate::{ioctls, setting::integer};

#[derive(clap::Args)]
pub struct Args {
    /// Wait for changes of the control with this id, and not of the source
    #[arg(long, value_parser = |word: &str| integer::<u32>(word).ok_or("not a number"))]
    control: Option<u32>,
    /// The node that sends the events
    #[arg(long, default_value = "/dev/v4l-subdev0")]
    subdev: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let node = std::fs::File::open(&args.subdev)?;
    ioctls::subscribe(&node, args.control)?;
    println!("listening");
    loop {
        ioctls::wait_for_event(&node)?;
        println!("event");
    }
}
