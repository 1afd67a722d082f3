// SPDX-License-Identifier: GPL-2.0

//! The part of a channel that only a raw sensor has, and the choice of its mode.

use super::{
    link::Link,
    outcome::{require, Outcome, Refusal},
    settings::Settings,
    updater::Updater,
};
use crate::{
    linux::v4l2::{code, Format},
    portable::command::Wish,
    sen_core::{Board, Cause, SensorInfo, Setup, Statics},
};
use kernel::{prelude::*, sync::Arc};

/// A raw sensor's modes and settings, and the way of those into the chip.
pub(crate) struct Sensor {
    pub(crate) link: Link,
    pub(crate) settings: Settings,
    pub(crate) updater: Updater,
}

impl Sensor {
    /// It is large, and the rest of a probe goes deep: hence the box, and a frame of its
    /// own for this function.
    #[inline(never)]
    pub(super) fn new(
        board: &Board,
        info: &Arc<SensorInfo>,
        driver: &Statics,
    ) -> Result<KBox<Self>> {
        let link = Link::new(board, info, driver.retime)?;
        let settings = Settings::new(link.setups.first().ok_or(EINVAL)?, &board.cfg);
        let sensor = try_init!(Self {
            link,
            settings,
            updater: Updater::new(&board.bus, info).map_err(|error| Cause::DeviceTree.fail(
                board.device(),
                error,
                fmt!("cannot set up VD")
            ))?,
        });
        KBox::init(sensor, GFP_KERNEL)
    }

    /// Returns the mode with `index`.
    pub(crate) fn setup(&self, index: usize) -> Outcome<Arc<Setup>> {
        require(
            index < self.settings.info().modes.len(),
            EINVAL,
            "no such mode",
        )?;
        self.link.setup(index).ok_or(Refusal {
            error: EINVAL,
            why: "the board's lanes or link frequencies do not allow that mode",
        })
    }

    /// Returns the smallest mode that grants `wish`, and the first of equals.
    ///
    /// A mode's rate counts as the next whole number of frames.
    pub(crate) fn select(&self, wish: Wish) -> Outcome<Arc<Setup>> {
        let fitting = self.link.setups.iter().filter(|setup| {
            let mode = &setup.mode;
            mode.active.size.width >= wish.width
                && mode.active.size.height >= wish.height
                && mode.timing.fps.next_multiple_of(100) >= wish.fps
                && mode.timing.exposures() == wish.frames as usize
                && wish.depth.is_none_or(|depth| depth == mode.depth as u32)
        });
        let smallest = fitting.min_by_key(|setup| {
            let size = setup.mode.active.size;
            (size.width, size.height)
        });
        smallest.cloned().ok_or(Refusal {
            error: EINVAL,
            why: "no mode fits",
        })
    }

    /// Tells whether the board allows a mode with HDR.
    pub(crate) fn has_hdr(&self) -> bool {
        self.link.setups.iter().any(|setup| setup.mode.is_hdr())
    }

    /// Returns the modes with as many exposures as the current one. HDR is a control's
    /// to choose, so only these are formats.
    pub(crate) fn formats(&self) -> impl Iterator<Item = &Arc<Setup>> + Clone {
        let hdr = self.settings.setup.mode.is_hdr();
        self.link
            .setups
            .iter()
            .filter(move |setup| setup.mode.is_hdr() == hdr)
    }

    /// Returns the format that `setup` has under the present flips.
    pub(crate) fn format_of(&self, setup: &Setup) -> Format {
        setup.format(self.settings.flip)
    }

    /// Returns the mode nearest to `wanted`, with or without HDR.
    ///
    /// The very size counts most, then the depth. Of modes with one format, the current one stays.
    pub(crate) fn nearest(&self, wanted: Format, hdr: bool) -> Result<Arc<Setup>> {
        let current = &self.settings.setup;
        let bits = code::csi2(wanted.code).map_or(current.mode.depth as u32, |csi2| csi2.bits);
        let candidates = self
            .link
            .setups
            .iter()
            .filter(|setup| setup.mode.is_hdr() == hdr);
        let distance = |setup: &&Arc<Setup>| {
            let Format { code, size, .. } = self.format_of(setup);
            let across = size.width.abs_diff(wanted.size.width);
            let down = size.height.abs_diff(wanted.size.height);
            let other_depth = setup.mode.depth as u32 != bits;
            let apart = across.saturating_add(down);
            (
                apart != 0,
                other_depth,
                apart,
                code != wanted.code,
                setup.index != current.index,
            )
        };
        candidates.min_by_key(distance).cloned().ok_or(EINVAL)
    }
}
