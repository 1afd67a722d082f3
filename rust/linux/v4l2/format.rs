// SPDX-License-Identifier: GPL-2.0

//! Formats and rectangles, and the subdevice state that stores them.

use crate::linux::bindings;
use core::{marker::PhantomData, ptr::NonNull};
use kernel::prelude::*;

/// Media bus codes.
pub(crate) mod code {
    pub(crate) use crate::linux::bindings::{
        MEDIA_BUS_FMT_SBGGR10_1X10 as SBGGR10, MEDIA_BUS_FMT_SBGGR12_1X12 as SBGGR12,
        MEDIA_BUS_FMT_SGBRG10_1X10 as SGBRG10, MEDIA_BUS_FMT_SGBRG12_1X12 as SGBRG12,
        MEDIA_BUS_FMT_SGRBG10_1X10 as SGRBG10, MEDIA_BUS_FMT_SGRBG12_1X12 as SGRBG12,
        MEDIA_BUS_FMT_SRGGB10_1X10 as SRGGB10, MEDIA_BUS_FMT_SRGGB12_1X12 as SRGGB12,
    };
}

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
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// The whole pixel array.
    NativeSize,
    /// The part that can be read out.
    CropBounds,
    /// The part that is meant to be.
    CropDefault,
    /// The part that is.
    Crop,
}

impl Target {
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

/// What pixel values mean: the four colorimetry fields of a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour {
    space: u32,
    encoding: u16,
    quantization: u16,
    transfer: u16,
}

impl Colour {
    /// Linear values straight from a sensor.
    pub(crate) const RAW: Self = Self {
        space: bindings::v4l2_colorspace_V4L2_COLORSPACE_RAW,
        encoding: bindings::v4l2_ycbcr_encoding_V4L2_YCBCR_ENC_601 as u16,
        quantization: bindings::v4l2_quantization_V4L2_QUANTIZATION_FULL_RANGE as u16,
        transfer: bindings::v4l2_xfer_func_V4L2_XFER_FUNC_NONE as u16,
    };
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
            code: raw.code,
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
    /// The CSI-2 data type of 10-bit raw pixels.
    pub(crate) const RAW10: u8 = bindings::MIPI_CSI2_DT_RAW10 as u8;
    /// That of 12-bit ones.
    pub(crate) const RAW12: u8 = bindings::MIPI_CSI2_DT_RAW12 as u8;
}

/// The formats of a subdevice: the active ones, or those that one user is trying.
///
/// Values are copied in and out, so two handles on one state do no harm.
///
/// # Invariants
///
/// The state is valid, and locked by the current task, during `'a`.
#[derive(Clone, Copy)]
pub(crate) struct State<'a>(*mut bindings::v4l2_subdev_state, PhantomData<&'a ()>);

impl State<'_> {
    /// # Safety
    ///
    /// `raw` must be null, or valid and locked by the current task while the result lives.
    pub(super) unsafe fn from_raw(raw: *mut bindings::v4l2_subdev_state) -> Result<Self> {
        (!raw.is_null())
            .then_some(Self(raw, PhantomData))
            .ok_or(EINVAL)
    }

    fn slot(self, pad: u32, stream: u32) -> Result<NonNull<bindings::v4l2_mbus_framefmt>> {
        // SAFETY: The state is valid and locked. A wrong pad or stream gives null.
        NonNull::new(unsafe { bindings::__v4l2_subdev_state_get_format(self.0, pad, stream) })
            .ok_or(EINVAL)
    }

    /// Returns the format of a stream.
    pub(crate) fn format(self, pad: u32, stream: u32) -> Result<Format> {
        // SAFETY: The slot is part of the locked state.
        Ok(Format::from_raw(unsafe {
            self.slot(pad, stream)?.as_ref()
        }))
    }

    /// Stores the format of a stream.
    pub(crate) fn set_format(self, pad: u32, stream: u32, format: Format) -> Result {
        // SAFETY: The slot is part of the locked state, and no reference to it is kept.
        unsafe { self.slot(pad, stream)?.write(format.to_raw()) };
        Ok(())
    }
}
