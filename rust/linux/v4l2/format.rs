// SPDX-License-Identifier: GPL-2.0

//! Formats, rectangles and intervals.

use super::{code, Colour};
use crate::linux::bindings;
use kernel::prelude::*;

/// A size in pixels.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) width: u32,
    pub(crate) height: u32,
}

impl Size {
    /// Creates a size.
    pub(crate) const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }
}

/// A rectangle in pixels.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub(crate) left: u16,
    pub(crate) top: u16,
    pub(crate) size: Size,
}

impl Rect {
    /// Creates a rectangle.
    pub(crate) const fn new(left: u16, top: u16, width: u32, height: u32) -> Self {
        let size = Size::new(width, height);
        Self { left, top, size }
    }

    pub(super) fn to_raw(self) -> bindings::v4l2_rect {
        bindings::v4l2_rect {
            left: self.left.into(),
            top: self.top.into(),
            width: self.size.width,
            height: self.size.height,
        }
    }
}

/// The rectangles of the selection API that a sensor has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SelectionTarget {
    /// The whole pixel array.
    NativeSize,
    /// The part of the array that can be read out.
    CropBounds,
    /// The part of the array that is meant for the picture.
    CropDefault,
    /// The part of the array that is being read out.
    Crop,
}

impl SelectionTarget {
    pub(super) fn from_raw(target: u32) -> Result<Self> {
        match target {
            bindings::V4L2_SEL_TGT_NATIVE_SIZE => Ok(Self::NativeSize),
            bindings::V4L2_SEL_TGT_CROP_BOUNDS => Ok(Self::CropBounds),
            bindings::V4L2_SEL_TGT_CROP_DEFAULT => Ok(Self::CropDefault),
            bindings::V4L2_SEL_TGT_CROP => Ok(Self::Crop),
            _ => Err(EINVAL),
        }
    }
}

/// A progressive media bus format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Format {
    pub(crate) code: u32,
    pub(crate) size: Size,
    pub(crate) colour: Colour,
}

impl Format {
    pub(super) fn from_raw(raw: &bindings::v4l2_mbus_framefmt) -> Self {
        Self {
            code: code::from_other(raw.code),
            size: Size::new(raw.width, raw.height),
            colour: Colour {
                space: raw.colorspace,
                // SAFETY: Both members of the union are a `u16`.
                encoding: unsafe { raw.__bindgen_anon_1.ycbcr_enc },
                quantization: raw.quantization,
                transfer: raw.xfer_func,
            },
        }
    }

    pub(super) fn to_raw(self) -> bindings::v4l2_mbus_framefmt {
        bindings::v4l2_mbus_framefmt {
            width: self.size.width,
            height: self.size.height,
            code: self.code,
            field: bindings::v4l2_field_V4L2_FIELD_NONE,
            colorspace: self.colour.space,
            __bindgen_anon_1: bindings::v4l2_mbus_framefmt__bindgen_ty_1 {
                ycbcr_enc: self.colour.encoding,
            },
            quantization: self.colour.quantization,
            xfer_func: self.colour.transfer,
            flags: 0,
            reserved: [0; 10],
        }
    }
}

/// One stream of a CSI-2 frame descriptor.
#[derive(Clone, Copy)]
pub(crate) struct FrameEntry {
    pub(crate) stream: u32,
    pub(crate) code: u32,
    pub(crate) virtual_channel: u8,
    pub(crate) data_type: u8,
}

impl FrameEntry {
    /// Describes stream 0 of `code` on virtual channel 0, if CSI-2 can carry that.
    pub(crate) fn plain(code: u32) -> Result<Self> {
        Ok(Self {
            stream: 0,
            code,
            virtual_channel: 0,
            data_type: code::csi2(code).ok_or(EINVAL)?.data_type,
        })
    }
}

/// The time from one frame to the next, in seconds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) numerator: u32,
    pub(crate) denominator: u32,
}

impl Interval {
    /// Creates an interval.
    pub(crate) const fn new(numerator: u32, denominator: u32) -> Self {
        Self {
            numerator,
            denominator,
        }
    }

    /// Creates an interval of `us` microseconds.
    pub(crate) const fn from_micros(us: u32) -> Self {
        Self::new(us, 1_000_000)
    }

    /// Returns item `index` of a list of intervals that has only this one.
    pub(crate) fn as_only_one(self, index: usize) -> Result<Self> {
        (index == 0).then_some(self).ok_or(EINVAL)
    }

    pub(super) fn from_raw(raw: bindings::v4l2_fract) -> Self {
        Self::new(raw.numerator, raw.denominator)
    }

    pub(super) fn to_raw(self) -> bindings::v4l2_fract {
        bindings::v4l2_fract {
            numerator: self.numerator,
            denominator: self.denominator,
        }
    }
}
