// SPDX-License-Identifier: GPL-2.0

//! Media bus codes, and how CSI-2 carries each.

use super::Colour;
use crate::linux::{bindings, workarounds::receivers::Habits};

/// The CSI-2 form of a bus code.
#[derive(Clone, Copy)]
pub(crate) struct Csi2 {
    pub(crate) code: u32,
    pub(crate) data_type: u8,
    /// Bits per pixel, on average.
    pub(crate) bits: u32,
    /// The usual colorimetry of the code.
    pub(crate) colour: Colour,
}

macro_rules! codes {
    ($($data_type:ident, $bits:literal, $colour:ident: $($name:ident = $code:ident),+;)*) => {
        $($(pub(crate) const $name: u32 = bindings::$code;)+)*

        /// Every code that this module knows.
        pub(crate) const ALL: &[Csi2] = &[$($(Csi2 {
            code: $name,
            data_type: bindings::$data_type as u8,
            bits: $bits,
            colour: Colour::$colour,
        }),+),*];
    };
}

codes! {
    MIPI_CSI2_DT_YUV422_8B, 16, REC709:
        UYVY8 = MEDIA_BUS_FMT_UYVY8_1X16, VYUY8 = MEDIA_BUS_FMT_VYUY8_1X16,
        YUYV8 = MEDIA_BUS_FMT_YUYV8_1X16, YVYU8 = MEDIA_BUS_FMT_YVYU8_1X16;
    MIPI_CSI2_DT_YUV422_10B, 20, REC709: UYVY10 = MEDIA_BUS_FMT_UYVY10_1X20;
    MIPI_CSI2_DT_YUV420_8B_LEGACY, 12, REC709: UYYVYY8 = MEDIA_BUS_FMT_UYYVYY8_0_5X24;
    MIPI_CSI2_DT_RGB888, 24, SRGB:
        RGB888 = MEDIA_BUS_FMT_RGB888_1X24, BGR888 = MEDIA_BUS_FMT_BGR888_1X24;
    MIPI_CSI2_DT_RAW8, 8, RAW:
        SBGGR8 = MEDIA_BUS_FMT_SBGGR8_1X8, SGBRG8 = MEDIA_BUS_FMT_SGBRG8_1X8,
        SGRBG8 = MEDIA_BUS_FMT_SGRBG8_1X8, SRGGB8 = MEDIA_BUS_FMT_SRGGB8_1X8,
        Y8 = MEDIA_BUS_FMT_Y8_1X8;
    MIPI_CSI2_DT_RAW10, 10, RAW:
        SBGGR10 = MEDIA_BUS_FMT_SBGGR10_1X10, SGBRG10 = MEDIA_BUS_FMT_SGBRG10_1X10,
        SGRBG10 = MEDIA_BUS_FMT_SGRBG10_1X10, SRGGB10 = MEDIA_BUS_FMT_SRGGB10_1X10,
        Y10 = MEDIA_BUS_FMT_Y10_1X10;
    MIPI_CSI2_DT_RAW12, 12, RAW:
        SBGGR12 = MEDIA_BUS_FMT_SBGGR12_1X12, SGBRG12 = MEDIA_BUS_FMT_SGBRG12_1X12,
        SGRBG12 = MEDIA_BUS_FMT_SGRBG12_1X12, SRGGB12 = MEDIA_BUS_FMT_SRGGB12_1X12,
        Y12 = MEDIA_BUS_FMT_Y12_1X12;
    MIPI_CSI2_DT_RAW14, 14, RAW:
        SBGGR14 = MEDIA_BUS_FMT_SBGGR14_1X14, SGBRG14 = MEDIA_BUS_FMT_SGBRG14_1X14,
        SGRBG14 = MEDIA_BUS_FMT_SGRBG14_1X14, SRGGB14 = MEDIA_BUS_FMT_SRGGB14_1X14,
        Y14 = MEDIA_BUS_FMT_Y14_1X14;
    MIPI_CSI2_DT_RAW16, 16, RAW:
        SBGGR16 = MEDIA_BUS_FMT_SBGGR16_1X16, SGBRG16 = MEDIA_BUS_FMT_SGBRG16_1X16,
        SGRBG16 = MEDIA_BUS_FMT_SGRBG16_1X16, SRGGB16 = MEDIA_BUS_FMT_SRGGB16_1X16,
        Y16 = MEDIA_BUS_FMT_Y16_1X16;
    MIPI_CSI2_DT_EMBEDDED_8B, 8, RAW: META8 = MEDIA_BUS_FMT_META_8;
}

/// Receivers disagree on the code for CSI-2's RGB888, so the same packets go by either.
const RGB_NAMES: [u32; 2] = [RGB888, BGR888];

/// Returns the `index`th of the codes that mean what `code` does.
pub(crate) fn synonym(code: u32, index: usize) -> Option<u32> {
    if RGB_NAMES.contains(&code) {
        RGB_NAMES.get(index).copied()
    } else {
        (index == 0).then_some(code)
    }
}

/// Tells whether `new` is the other name of `code`.
pub(crate) fn renames(code: u32, new: u32) -> bool {
    code != new && RGB_NAMES.contains(&code) && RGB_NAMES.contains(&new)
}

/// Each 8-bit YUV422 code, with its twin for a parallel bus, by which some drivers mean the same.
const PARALLEL_TWINS: [(u32, u32); 4] = [
    (UYVY8, bindings::MEDIA_BUS_FMT_UYVY8_2X8),
    (VYUY8, bindings::MEDIA_BUS_FMT_VYUY8_2X8),
    (YUYV8, bindings::MEDIA_BUS_FMT_YUYV8_2X8),
    (YVYU8, bindings::MEDIA_BUS_FMT_YVYU8_2X8),
];

/// Returns the code by which this module knows what another driver calls `code`.
pub(super) fn from_other(code: u32) -> u32 {
    let twins = PARALLEL_TWINS.iter().find(|twins| twins.1 == code);
    twins.map_or(code, |twins| twins.0)
}

/// Returns the code by which `receiver` knows `code`.
pub(super) fn for_receiver(code: u32, receiver: Habits) -> u32 {
    let twins = PARALLEL_TWINS.iter().find(|twins| twins.0 == code);
    (twins.filter(|_| receiver.has_2x8_codes)).map_or(code, |twins| twins.1)
}

/// Returns the CSI-2 form of `code`.
pub(crate) fn csi2(code: u32) -> Option<Csi2> {
    ALL.iter().find(|known| known.code == code).copied()
}
