// SPDX-License-Identifier: GPL-2.0

//! The DisplayPort packet that carries CTA-861's Dynamic Range and Mastering InfoFrame.

/// Four bytes of header, and 32 of data.
pub type Packet = [u8; 36];

/// The code of the SMPTE ST 2084 transfer function, which HDR10 uses.
pub const EOTF_PQ: u8 = 2;

/// A chromaticity: x and y, in units of 0.00002.
pub type Point = [u16; 2];

/// Static HDR metadata. A luminance of 0 is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    /// The transfer function: 0 SDR gamma, 1 HDR gamma, 2 PQ, 3 HLG.
    pub eotf: u8,
    /// The mastering display's green, blue and red.
    pub primaries: [Point; 3],
    /// The mastering display's white point.
    pub white: Point,
    /// The mastering display's highest luminance, in cd/m2.
    pub max_luminance: u16,
    /// The mastering display's lowest luminance, in 0.0001 cd/m2.
    pub min_luminance: u16,
    /// The content's brightest pixel, in cd/m2.
    pub max_cll: u16,
    /// The average of the content's brightest frame, in cd/m2.
    pub max_fall: u16,
}

/// Decodes `packet`, unless its header says that it is something else.
pub fn decode(packet: &Packet) -> Option<Metadata> {
    // The type; the InfoFrame's version and length; the kind of metadata.
    let [_, 0x87, _, _, 1, 26, eotf, descriptor, payload @ ..] = *packet else {
        return None;
    };
    if descriptor & 0x07 != 0 {
        return None;
    }
    let mut bytes = payload.into_iter();
    let mut word = || u16::from_le_bytes([(); 2].map(|()| bytes.next().unwrap_or(0)));
    let [first, second, third, white] = [(); 4].map(|()| [word(), word()]);

    // The primaries may come in any order. Red has the most x, and green more y than blue.
    let (one, more_x) = (first.min(second), first.max(second));
    let (other, red) = (more_x.min(third), more_x.max(third));
    let (green, blue) = if (one[1], one[0]) > (other[1], other[0]) {
        (one, other)
    } else {
        (other, one)
    };

    Some(Metadata {
        eotf: eotf & 0x07,
        primaries: [green, blue, red],
        white,
        max_luminance: word(),
        min_luminance: word(),
        max_cll: word(),
        max_fall: word(),
    })
}
