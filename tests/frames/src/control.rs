// SPDX-License-Identifier: GPL-2.0

//! `frames control`: the payload of a compound control, which v4l2-ctl does not print.

use std::path::PathBuf;

use anyhow::Result;
use senctl::v4l2;

use crate::{ioctls, setting::integer};

#[derive(clap::Args)]
pub struct Args {
    /// The control's id
    #[arg(value_parser = |word: &str| integer::<u32>(word).ok_or("not a number"))]
    id: u32,
    /// The size of its value, in 16-bit words
    #[arg(long)]
    words: u16,
    /// The node that has the control
    #[arg(long, default_value = "/dev/v4l-subdev0")]
    subdev: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let mut words = vec![0; args.words.into()];
    ioctls::get_payload(&v4l2::open(&args.subdev)?, args.id, &mut words)?;
    let words: Vec<_> = words.iter().map(u16::to_string).collect();
    println!("{}", words.join(" "));
    Ok(())
}
