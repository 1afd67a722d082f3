// SPDX-License-Identifier: GPL-2.0

//! `frames picture`: the corners of the test card in a file that another program wrote.

use std::{fs, io::Cursor, path::PathBuf};

use anyhow::Result;
use senctl::pixels::{Format, Fourcc, Image, Size};

use crate::judge::judge;

#[derive(clap::Args)]
pub struct Args {
    /// It is no PNG, but a frame of this size
    #[arg(long, value_name = "WxH")]
    raw: Option<Size>,
    /// The format of that frame
    #[arg(long, default_value = "BG10")]
    fourcc: Fourcc,
    file: PathBuf,
}

fn decode(png: &[u8]) -> Result<(Vec<u8>, Format)> {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info()?;
    let mut rgb = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let info = reader.next_frame(&mut rgb)?;
    let size = Size {
        width: info.width as usize,
        height: info.height as usize,
    };
    Ok((rgb, Format::unpadded(Fourcc(*b"RGB3"), size)?))
}

pub fn run(args: &Args) -> Result<()> {
    let bytes = fs::read(&args.file)?;
    let (data, format) = match args.raw {
        Some(size) => (bytes, Format::unpadded(args.fourcc, size)?),
        None => decode(&bytes)?,
    };
    let [tl, tr, bl, br] = judge(&Image::new(&data, format, 64)?).corners;
    println!("size={} tl={tl} tr={tr} bl={bl} br={br}", format.size);
    Ok(())
}
