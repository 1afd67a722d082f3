// SPDX-License-Identifier: GPL-2.0

//! A raw frame as a DNG file, which raw converters open.

use anyhow::{ensure, Result};

use crate::pixels::Image;

/// The values of a tag.
enum Values<'a> {
    Bytes(&'a [u8]),
    Text(&'a str),
    Short(&'a [u16]),
    Long(u32),
    /// Numerators over 10,000.
    Signed(&'a [i32]),
}

impl Values<'_> {
    /// Returns TIFF's number for the type, the count, and the bytes.
    fn encode(&self) -> (u16, usize, Vec<u8>) {
        match *self {
            Self::Bytes(all) => (1, all.len(), all.into()),
            Self::Text(text) => (2, text.len() + 1, [text.as_bytes(), &[0]].concat()),
            Self::Short(all) => (
                3,
                all.len(),
                all.iter().flat_map(|it| it.to_le_bytes()).collect(),
            ),
            Self::Long(one) => (4, 1, one.to_le_bytes().into()),
            Self::Signed(all) => (
                10,
                all.len(),
                all.iter()
                    .flat_map(|&it| [it, 10_000])
                    .flat_map(i32::to_le_bytes)
                    .collect(),
            ),
        }
    }
}

/// From XYZ to linear sRGB. A sensor's own matrix is not known, so its colours are taken as those.
const COLOUR_MATRIX: [i32; 9] = [32406, -15372, -4986, -9689, 18758, 415, 557, -2040, 10570];
const HEADER: usize = 8;

/// Returns the file of a frame from `camera`. Its samples are scaled to 16 bits, without any loss.
pub fn encode(image: &Image, black: u16, camera: &str) -> Result<Vec<u8>> {
    use Values::*;

    ensure!(image.is_raw(), "{camera} sends no raw frames");
    let (cells, sites) = (image.cells(), image.sites());
    ensure!(
        sites[0] != sites[3],
        "a DNG file of a monochrome sensor is not supported"
    );
    let (width, height) = (2 * cells.width, 2 * cells.height);
    let mut file = vec![0; HEADER + 2 * width * height];
    for (row, column) in
        (0..cells.height).flat_map(|row| (0..cells.width).map(move |column| (row, column)))
    {
        for ((x, y), sample) in sites.into_iter().zip(image.cell(column, row)) {
            let at = HEADER + 2 * ((2 * row + y) * width + 2 * column + x);
            file[at..at + 2]
                .copy_from_slice(&(((sample + f32::from(black)) * 64.0) as u16).to_le_bytes());
        }
    }

    let mut pattern = [1; 4];
    [(sites[0], 0), (sites[3], 2)]
        .into_iter()
        .for_each(|((x, y), colour)| pattern[2 * y + x] = colour);
    let tags = [
        (254, Long(0)),                            // NewSubfileType
        (256, Long(width as u32)),                 // ImageWidth
        (257, Long(height as u32)),                // ImageLength
        (258, Short(&[16])),                       // BitsPerSample
        (259, Short(&[1])),                        // Compression
        (262, Short(&[32803])),                    // PhotometricInterpretation
        (271, Text("ctl_sen")),                    // Make
        (272, Text(camera)),                       // Model
        (273, Long(HEADER as u32)),                // StripOffsets
        (277, Short(&[1])),                        // SamplesPerPixel
        (278, Long(height as u32)),                // RowsPerStrip
        (279, Long((file.len() - HEADER) as u32)), // StripByteCounts
        (33421, Short(&[2, 2])),                   // CFARepeatPatternDim
        (33422, Bytes(&pattern)),                  // CFAPattern
        (50706, Bytes(&[1, 4, 0, 0])),             // DNGVersion
        (50708, Text(camera)),                     // UniqueCameraModel
        (50714, Long(u32::from(black) * 64)),      // BlackLevel
        (50717, Long(1023 * 64)),                  // WhiteLevel
        (50721, Signed(&COLOUR_MATRIX)),           // ColorMatrix1
        (50778, Short(&[21])),                     // CalibrationIlluminant1
    ];

    let mut directory = Vec::from((tags.len() as u16).to_le_bytes());
    for (tag, values) in tags {
        let (kind, count, mut bytes) = values.encode();
        if bytes.len() > 4 {
            let at = file.len() as u32;
            bytes.resize(bytes.len().next_multiple_of(2), 0);
            file.append(&mut bytes);
            bytes.extend(at.to_le_bytes());
        }
        bytes.resize(4, 0);
        directory.extend(
            [
                &u16::to_le_bytes(tag)[..],
                &kind.to_le_bytes(),
                &(count as u32).to_le_bytes(),
                &bytes,
            ]
            .concat(),
        );
    }
    let header = [*b"II*\0", (file.len() as u32).to_le_bytes()];
    file[..HEADER].copy_from_slice(header.as_flattened());
    file.extend(directory.into_iter().chain([0; 4]));
    Ok(file)
}
