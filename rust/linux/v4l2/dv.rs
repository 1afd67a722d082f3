// SPDX-License-Identifier: GPL-2.0

//! Digital video timings.

use super::Size;
use crate::linux::{bindings, div_u64};
use core::{mem, num::NonZeroU64, ptr};

/// What a receiver sees on its input.
#[derive(Clone, Copy)]
pub(crate) enum Signal {
    /// No signal.
    Absent,
    /// A signal whose timings cannot be determined.
    Unstable,
    /// Timings that cannot be captured.
    Unsupported(Timings),
    /// Timings that can be captured.
    Good(Timings),
}

/// The progressive timings that a device takes.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) min_size: Size,
    pub(crate) max_size: Size,
    pub(crate) min_pixel_khz: u32,
    pub(crate) max_pixel_khz: u32,
}

impl Limits {
    pub(super) fn to_raw(self) -> bindings::v4l2_dv_timings_cap {
        // SAFETY: The structure is integers and unions of them.
        let mut raw: bindings::v4l2_dv_timings_cap = unsafe { mem::zeroed() };
        raw.type_ = bindings::V4L2_DV_BT_656_1120;
        raw.__bindgen_anon_1.bt = bindings::v4l2_bt_timings_cap {
            min_width: self.min_size.width,
            max_width: self.max_size.width,
            min_height: self.min_size.height,
            max_height: self.max_size.height,
            min_pixelclock: hertz(self.min_pixel_khz),
            max_pixelclock: hertz(self.max_pixel_khz),
            standards: bindings::V4L2_DV_BT_STD_CEA861
                | bindings::V4L2_DV_BT_STD_DMT
                | bindings::V4L2_DV_BT_STD_CVT,
            capabilities: bindings::V4L2_DV_BT_CAP_PROGRESSIVE | bindings::V4L2_DV_BT_CAP_CUSTOM,
            reserved: [0; 16],
        };
        raw
    }

    /// Tells whether `timings` are within the limits.
    pub(crate) fn allow(self, timings: Timings) -> bool {
        // SAFETY: Both structures are valid, and the check function is optional.
        unsafe {
            bindings::v4l2_valid_dv_timings(
                &timings.to_raw(),
                &self.to_raw(),
                None,
                ptr::null_mut(),
            )
        }
    }
}

fn hertz(khz: u32) -> u64 {
    u64::from(khz).saturating_mul(1000)
}

/// The timings of a signal.
#[derive(Clone, Copy)]
pub(crate) struct Timings(bindings::v4l2_bt_timings);

impl Timings {
    /// Creates timings from what a receiver can measure.
    ///
    /// Porches and polarities are those of the standard mode that matches. If none does,
    /// all the blanking counts as sync.
    pub(crate) fn measured(active: Size, total: Size, pixel_khz: u32) -> Self {
        // SAFETY: The structure is integers.
        let mut raw: bindings::v4l2_bt_timings = unsafe { mem::zeroed() };
        (raw.width, raw.hsync) = (active.width, total.width.saturating_sub(active.width));
        (raw.height, raw.vsync) = (active.height, total.height.saturating_sub(active.height));
        raw.pixelclock = hertz(pixel_khz);

        let standard = Self::presets().find(|preset| preset.same_mode(Self(raw)));
        Self(bindings::v4l2_bt_timings {
            pixelclock: raw.pixelclock,
            ..standard.map_or(raw, |preset| preset.0)
        })
    }

    /// Like [`Self::measured`], from the sizes of one field of an interlaced signal.
    pub(crate) fn of_fields(active: Size, total: Size, pixel_khz: u32) -> Self {
        let field = Self::measured(active, total, pixel_khz).0;
        Self(bindings::v4l2_bt_timings {
            interlaced: bindings::V4L2_DV_INTERLACED,
            height: field.height.saturating_mul(2),
            il_vsync: field.vsync,
            ..field
        })
    }

    fn presets() -> impl Iterator<Item = Self> {
        let first =
            (&raw const bindings::v4l2_dv_timings_presets).cast::<bindings::v4l2_dv_timings>();
        // SAFETY: The array is constant, and is read only up to its terminator of zeros.
        let all = (0..usize::MAX).map(move |index| Self::from_raw(unsafe { &*first.add(index) }));
        all.take_while(|preset| preset.size().width != 0)
    }

    /// Reads the timings, and none of the reserved fields.
    pub(super) fn from_raw(raw: &bindings::v4l2_dv_timings) -> Self {
        Self(bindings::v4l2_bt_timings {
            reserved: [0; 46],
            // SAFETY: Every member of the union is integers.
            ..unsafe { raw.__bindgen_anon_1.bt }
        })
    }

    pub(super) fn to_raw(self) -> bindings::v4l2_dv_timings {
        // SAFETY: The structure is integers and unions of them.
        let mut raw: bindings::v4l2_dv_timings = unsafe { mem::zeroed() };
        raw.type_ = bindings::V4L2_DV_BT_656_1120;
        raw.__bindgen_anon_1.bt = self.0;
        raw
    }

    /// Returns the size of the picture.
    pub(crate) fn size(self) -> Size {
        Size::new(self.0.width, self.0.height)
    }

    /// Returns the size of a frame with its blanking.
    pub(crate) fn total(self) -> Size {
        let raw = self.0;
        let across = [raw.width, raw.hfrontporch, raw.hsync, raw.hbackporch];
        let down = [raw.height, raw.vfrontporch, raw.vsync, raw.vbackporch];
        let [width, height] =
            [across, down].map(|parts| parts.into_iter().fold(0, u32::saturating_add));
        Size::new(width, height)
    }

    /// Returns the pixel clock, in kilohertz.
    pub(crate) fn pixel_khz(self) -> u32 {
        let khz = NonZeroU64::new(1000).map(|kilo| div_u64(self.0.pixelclock, kilo));
        khz.and_then(|khz| khz.try_into().ok()).unwrap_or(u32::MAX)
    }

    /// Tells whether two timings have the same size, much the same totals, and pixel clocks within
    /// 0.4%.
    ///
    /// That covers the error of a measurement, and 59.94 Hz for 60.
    pub(crate) fn same_mode(self, other: Self) -> bool {
        let (own, others) = (self.0.pixelclock, other.0.pixelclock);
        (self.size(), self.0.interlaced) == (other.size(), other.0.interlaced)
            && same_totals(self.total(), other.total())
            && own.abs_diff(others) <= own >> 8
    }
}

/// Tells whether two totals differ by no more than a receiver miscounts: two pixels and a line.
pub(crate) fn same_totals(one: Size, other: Size) -> bool {
    one.width.abs_diff(other.width) <= 2 && one.height.abs_diff(other.height) <= 1
}
