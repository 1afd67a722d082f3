// SPDX-License-Identifier: GPL-2.0

//! Colorimetry.

use crate::linux::bindings;

/// What pixel values mean: the four colorimetry fields of a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour {
    pub(super) space: u32,
    pub(super) encoding: u16,
    pub(super) quantization: u16,
    pub(super) transfer: u16,
}

impl Colour {
    /// Linear values straight from a sensor.
    pub(crate) const RAW: Self = Self {
        space: bindings::v4l2_colorspace_V4L2_COLORSPACE_RAW,
        encoding: bindings::v4l2_ycbcr_encoding_V4L2_YCBCR_ENC_601 as u16,
        quantization: bindings::v4l2_quantization_V4L2_QUANTIZATION_FULL_RANGE as u16,
        transfer: bindings::v4l2_xfer_func_V4L2_XFER_FUNC_NONE as u16,
    };

    /// Full-range computer RGB.
    pub(crate) const SRGB: Self = Self {
        space: bindings::v4l2_colorspace_V4L2_COLORSPACE_SRGB,
        transfer: bindings::v4l2_xfer_func_V4L2_XFER_FUNC_SRGB as u16,
        ..Self::RAW
    };

    /// Limited-range HDTV luma and chroma.
    pub(crate) const REC709: Self = Self {
        space: bindings::v4l2_colorspace_V4L2_COLORSPACE_REC709,
        encoding: bindings::v4l2_ycbcr_encoding_V4L2_YCBCR_ENC_709 as u16,
        quantization: bindings::v4l2_quantization_V4L2_QUANTIZATION_LIM_RANGE as u16,
        transfer: bindings::v4l2_xfer_func_V4L2_XFER_FUNC_709 as u16,
    };

    /// Returns this colorimetry with the transfer function of HDR10.
    pub(crate) const fn with_pq(self) -> Self {
        Self {
            transfer: bindings::v4l2_xfer_func_V4L2_XFER_FUNC_SMPTE2084 as u16,
            ..self
        }
    }

    /// Tells whether the fields name a colour space, and hold values that exist.
    pub(crate) fn is_valid(self) -> bool {
        (1..bindings::v4l2_colorspace_V4L2_COLORSPACE_LAST).contains(&self.space)
            && u32::from(self.encoding) < bindings::v4l2_ycbcr_encoding_V4L2_YCBCR_ENC_LAST
            && u32::from(self.quantization)
                <= bindings::v4l2_quantization_V4L2_QUANTIZATION_LIM_RANGE
            && u32::from(self.transfer) < bindings::v4l2_xfer_func_V4L2_XFER_FUNC_LAST
    }
}
