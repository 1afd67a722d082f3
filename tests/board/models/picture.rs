// SPDX-License-Identifier: GPL-2.0

//! What a frame shows, as a small value that can be drawn later.

mod bayer;
mod card;
mod font;
mod packing;
mod video;

pub(crate) use bayer::{brightness, Bayer, Noise, Shot, Subject, UNITY};
pub(crate) use card::SCENES;
pub(crate) use packing::Packing;
pub(crate) use video::{Content, Encoding};

/// How a picture lies in a buffer.
pub(crate) struct Layout {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// The bytes from one row to the next. Rows are never closer than their length.
    pub(crate) stride: usize,
    pub(crate) packing: Packing,
}

#[derive(Clone, Copy)]
pub(crate) enum Picture {
    Bayer(Bayer),
    Video(Content, Encoding),
}

impl Picture {
    /// On a CSI-2 link.
    pub(crate) fn bits_per_pixel(&self) -> u32 {
        match self {
            Self::Bayer(bayer) => bayer.bits.into(),
            Self::Video(_, encoding) => encoding.bits_per_pixel(),
        }
    }

    /// Draws it as the receiver stores it, if the buffer is large enough.
    pub(crate) fn draw(&self, layout: &Layout, buffer: &mut [u8]) {
        match self {
            Self::Bayer(bayer) => bayer.draw(layout, buffer),
            Self::Video(content, encoding) => encoding.draw(content, layout, buffer),
        }
    }
}
