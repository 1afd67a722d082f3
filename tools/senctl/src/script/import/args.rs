// SPDX-License-Identifier: GPL-2.0

//! The options of `senctl script import`.

use std::path::PathBuf;

use anyhow::{ensure, Result};

use crate::{pixels::Size, report::number, script::input::Input};

#[derive(clap::Args)]
pub struct ImportArgs {
    #[command(flatten)]
    pub input: Input,
    /// The size of the camera's frames, unless the file states it
    #[arg(long, value_name = "WxH")]
    pub size: Option<Size>,
    /// The sensor's data lanes, unless the file states them; otherwise 4
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=4))]
    pub lanes: Option<u8>,
    /// What the new files are called
    #[arg(long, default_value = "camera", value_parser = name)]
    pub name: String,
    /// The folder for them
    #[arg(short, long, default_value = ".")]
    pub output: PathBuf,
    /// The MEDIA_BUS_FMT code, unless the script routes YUV422 or RGB888
    #[arg(long, value_parser = number::<u16>)]
    pub bus_code: Option<u16>,
    /// Frames a second, unless the file states them or generates frame sync
    #[arg(long)]
    pub fps: Option<f64>,
    /// The sensor's link frequency in Hz, instead of an estimate
    #[arg(long)]
    pub link_frequency: Option<u32>,
    /// The register that starts the stream, if it is neither 0x0100 nor 0x8a01
    #[arg(long, value_name = "REGISTER", value_parser = number::<u16>)]
    pub stream_register: Option<u16>,
    /// Its value in standby, if the script does not show it
    #[arg(long, value_name = "VALUE", value_parser = number::<u16>)]
    pub stop_value: Option<u16>,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
}

fn name(text: &str) -> Result<String> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
    ensure!(
        !text.is_empty() && text.chars().all(plain),
        "use letters, digits, - and _"
    );
    Ok(text.into())
}
