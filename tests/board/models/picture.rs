// SPDX-License-Identifier: GPL-2.0

//! What a frame shows, as a small value that can be drawn later.

mod bayer;
mod card;
mod font;
mod video;

pub(crate) use bayer::{brightness, Bayer, Shot, Subject, UNITY};
pub(crate) use card::SCENES;
pub(crate) use video::{Content, Encoding};

#[derive(Clone, Copy)]
pub(crate) enum Picture {
    Bayer(Bayer),
    Video(Content, Encoding),
}

impl Picture {
    /// On a CSI-2 link.
    pub(crate) fn bits_per_pixel(&self) -> u32 {
        match self {
            Self::Bayer(_) => 10,
            Self::Video(_, encoding) => encoding.bits_per_pixel(),
        }
    }

    /// Draws it as the receiver stores it, if the buffer is large enough.
    pub(crate) fn draw(&self, width: usize, height: usize, buffer: &mut [u8]) {
        match self {
            Self::Bayer(bayer) => bayer.draw(width, height, buffer),
            Self::Video(content, encoding) => encoding.draw(content, width, height, buffer),
        }
    }
}
