// SPDX-License-Identifier: GPL-2.0

//! A picture as a frame of Y4M: planes of 4:2:0, in the limited range of BT.709.

use crate::pixels::{Components, Plane, Size};

const MARK: &[u8] = b"FRAME\n";
/// The shares of red, green and blue in luma, in 256ths. Each can be split among four neighbours.
pub const LUMA: [u16; 3] = [48, 156, 16];
const CHROMA: [[i16; 3]; 2] = [[-26, -86, 112], [112, -102, -10]];
/// Luma's black, and half a code for rounding.
const BLACK: u16 = (16 << 8) + 112;
const NEUTRAL: u8 = 128;

/// Returns the code of a sum of colours with the shares of [`LUMA`].
pub fn luma(sum: u16) -> u8 {
    (sum.wrapping_add(BLACK) >> 8) as u8
}

/// Fills a row of U and one of V from rows of red, green and blue.
pub fn chroma([red, green, blue]: &[Vec<u8>; 3], rows: [&mut [u8]; 2]) {
    for (row, [r, g, b]) in rows.into_iter().zip(CHROMA) {
        for (out, ((&red, &green), &blue)) in row.iter_mut().zip(red.iter().zip(green).zip(blue)) {
            let sum = r * i16::from(red) + g * i16::from(green) + b * i16::from(blue);
            *out = (((sum + 128) >> 8) + i16::from(NEUTRAL)) as u8;
        }
    }
}

/// Fills `out` with the mean of each 2x2 values of two rows.
fn halve(upper: &[u8], lower: &[u8], out: &mut [u8]) {
    for (out, (upper, lower)) in out
        .iter_mut()
        .zip(upper.chunks_exact(2).zip(lower.chunks_exact(2)))
    {
        let sum: u16 = [upper[0], upper[1], lower[0], lower[1]]
            .map(u16::from)
            .iter()
            .sum();
        *out = ((sum + 2) / 4) as u8;
    }
}

/// Two rows of luma, and their row of U and of V.
pub type RowPair<'a> = ([&'a mut [u8]; 2], [&'a mut [u8]; 2]);

pub struct YuvFrame {
    /// Both sides are even.
    pub size: Size,
    bytes: Vec<u8>,
}

impl YuvFrame {
    /// Returns a picture without colour, which lacks an odd last row or column.
    pub fn new(Size { width, height }: Size) -> Self {
        let [width, height] = [width, height].map(|it| it.max(2) & !1);
        let bytes = [MARK, &vec![NEUTRAL; width * height * 3 / 2]].concat();
        Self {
            size: Size { width, height },
            bytes,
        }
    }

    pub fn header(&self, period_us: u32) -> String {
        let Size { width, height } = self.size;
        let hundredths = (1e8 / f64::from(period_us.max(1))).round().max(1.0);
        format!(
            "YUV4MPEG2 W{width} H{height} F{hundredths}:100 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n"
        )
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns each plane's place in `bytes`, and its width.
    fn planes(&self) -> [(std::ops::Range<usize>, usize); 3] {
        let Size { width, height } = self.size;
        let at = |quarters: usize| MARK.len() + width * height * quarters / 4;
        [
            (at(0)..at(4), width),
            (at(4)..at(5), width / 2),
            (at(5)..at(6), width / 2),
        ]
    }

    pub fn row_pairs(&mut self) -> impl Iterator<Item = RowPair<'_>> {
        let Size { width, height } = self.size;
        let (luma, chroma) = self.bytes[MARK.len()..].split_at_mut(width * height);
        let (u, v) = chroma.split_at_mut(width * height / 4);
        let chroma = u
            .chunks_exact_mut(width / 2)
            .zip(v.chunks_exact_mut(width / 2));
        let rows = luma.chunks_exact_mut(2 * width).zip(chroma);
        rows.map(move |(luma, chroma)| (luma.split_at_mut(width).into(), chroma.into()))
    }

    /// Takes the picture of a frame that is not raw.
    pub fn convert(&mut self, components: &Components<'_>) {
        match components {
            Components::Rgb(planes) => self.convert_rgb(planes),
            Components::Yuv(planes) => self.convert_yuv(planes),
        }
    }

    fn convert_rgb(&mut self, planes: &[Plane<'_>; 3]) {
        let rows = |width| [(); 3].map(|()| vec![0; width]);
        let (mut pair, mut means) = (
            [(); 2].map(|()| rows(self.size.width)),
            rows(self.size.width / 2),
        );
        for (row, (lumas, chromas)) in self.row_pairs().enumerate() {
            for (y, (out, colours)) in (2 * row..).zip(lumas.into_iter().zip(&mut pair)) {
                planes
                    .iter()
                    .zip(&mut *colours)
                    .for_each(|(plane, row)| plane.read(y, row));
                let [red, green, blue] = &*colours;
                for (out, ((&red, &green), &blue)) in
                    out.iter_mut().zip(red.iter().zip(green).zip(blue))
                {
                    *out = luma(
                        LUMA[0] * u16::from(red)
                            + LUMA[1] * u16::from(green)
                            + LUMA[2] * u16::from(blue),
                    );
                }
            }
            (0..3).for_each(|it| halve(&pair[0][it], &pair[1][it], &mut means[it]));
            chroma(&means, chromas);
        }
    }

    fn convert_yuv(&mut self, [luma, planes @ ..]: &[Plane<'_>; 3]) {
        let mut lower = vec![0; self.size.width / 2];
        for (row, (lumas, chromas)) in self.row_pairs().enumerate() {
            (2 * row..)
                .zip(lumas)
                .for_each(|(y, out)| luma.read(y, out));
            for (plane, out) in planes.iter().zip(chromas) {
                plane.read(2 * row, out);
                plane.read(2 * row + 1, &mut lower);
                out.iter_mut().zip(&lower).for_each(|(out, &it)| {
                    *out = (u16::from(*out) + u16::from(it)).div_ceil(2) as u8
                });
            }
        }
    }

    pub fn half_size(&self) -> Size {
        Size {
            width: self.size.width / 2,
            height: self.size.height / 2,
        }
    }

    /// Takes the picture of `whole`, whose [`Self::half_size`] this frame was made for.
    pub fn shrink(&mut self, whole: &Self) {
        for ((to, width), (from, stride)) in self.planes().into_iter().zip(whole.planes()) {
            for (out, rows) in self.bytes[to]
                .chunks_exact_mut(width)
                .zip(whole.bytes[from].chunks_exact(2 * stride))
            {
                halve(&rows[..stride], &rows[stride..], out);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pixels::{Format, Image};

    #[test]
    fn each_video_format_gives_the_codes_of_bt_709() {
        // BT.709 has blue at 32, 240, 118, red at 63, 102, 240, and white at 235.
        let deep = [32, 240, 32, 118].map(|code| [0, code]).concat();
        for (fourcc, data, wanted) in [
            ("BGR3", [255, 0, 0].repeat(16), [32, 240, 118]),
            ("XB24", [255, 0, 0, 9].repeat(16), [64, 102, 240]),
            ("RGB3", vec![255; 48], [235, 128, 128]),
            ("XR24", vec![0; 64], [16, 128, 128]),
            ("YUYV", [32, 240, 32, 118].repeat(8), [32, 240, 118]),
            ("UYVY", [240, 32, 118, 32].repeat(8), [32, 240, 118]),
            ("Y210", deep.repeat(8), [32, 240, 118]),
            (
                "NV12",
                [vec![32; 16], [240, 118].repeat(4)].concat(),
                [32, 240, 118],
            ),
        ] {
            let format = Format::unpadded(fourcc.parse().unwrap(), "4x4".parse().unwrap()).unwrap();
            let mut frame = YuvFrame::new(format.size);
            frame.convert(&Image::new(&data, format, 0).unwrap().components().unwrap());
            let [y, u, v] = wanted;
            assert_eq!(
                frame.bytes(),
                [MARK, &[y; 16], &[u; 4], &[v; 4]].concat(),
                "{fourcc}"
            );
            let mut half = YuvFrame::new(frame.half_size());
            half.shrink(&frame);
            assert_eq!(
                half.bytes(),
                [MARK, &[y, y, y, y, u, v]].concat(),
                "{fourcc}"
            );
        }
    }
}
