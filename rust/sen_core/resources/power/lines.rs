// SPDX-License-Identifier: GPL-2.0

//! The reset, power-down and enable lines, of which several chips may share one.
//!
//! A line is released while any of its chips is on. No chip may leave reset without
//! its supplies and its clock, so the line then holds those of all its chips.
//!
//! The kernel's `reset-gpio` would share the line alone, knows only `reset-gpios`, and
//! is missing from many kernels.

use super::rails::Rails;
use crate::linux::{gpio, phandle::Specifier};
use crate::sen_core::Cause;
use kernel::{
    new_mutex,
    prelude::*,
    str::CString,
    sync::{Arc, Mutex},
};

/// One GPIO line, and the chips on it.
struct SharedLine {
    output: gpio::GpioOutput,
    /// The value of `output` that lets the chips run.
    runs_at: bool,
    chips: KVec<Arc<Rails>>,
    /// How many of the chips are on, or powering up.
    holds: u32,
}

impl SharedLine {
    fn stop(&self) -> Result {
        self.output.set(!self.runs_at)
    }
}

/// A line in the list. Chips whose `place` is the same must agree on its `sense`.
struct Listed {
    place: Specifier,
    sense: Sense,
    wire: Arc<Mutex<Option<SharedLine>>>,
}

/// The flags in the device tree, and the value that lets a chip run.
type Sense = (u32, bool);

/// All lines that are in use.
#[pin_data]
pub(crate) struct SharedLines {
    #[pin]
    list: Mutex<KVec<Listed>>,
}

impl SharedLines {
    /// Creates an empty list.
    pub(crate) fn new() -> Result<Arc<Self>> {
        Arc::pin_init(
            pin_init!(Self { list <- new_mutex!(KVec::new()) }),
            GFP_KERNEL,
        )
    }
}

/// One chip's share in a line.
pub(super) struct LineUser {
    /// The line, or `None` once its last chip has left.
    wire: Arc<Mutex<Option<SharedLine>>>,
    rails: Arc<Rails>,
    lines: Arc<SharedLines>,
}

impl LineUser {
    /// Gets `<name>-gpios` if the chip of `rails` has it. The line's first user sets it
    /// to stop the chip.
    pub(super) fn optional(
        lines: &Arc<SharedLines>,
        rails: &Arc<Rails>,
        name: &CStr,
        runs_at: bool,
    ) -> Result<Option<Self>> {
        let dev = &*rails.dev;
        let property = CString::try_from_fmt(fmt!("{name}-gpios"))?;
        let place = Specifier::gpio(dev, &property).map(|(at, flags)| (at, (flags, runs_at)));

        let mut list = lines.list.lock();
        list.reserve(1, GFP_KERNEL)?;
        let known = place.and_then(|(place, _)| list.iter().find(|other| other.place == place));
        let wire = if let Some(known) = known {
            if place.is_some_and(|(_, sense)| sense != known.sense) {
                let why = "is a line that another chip uses with other flags or the other way up";
                return Err(Cause::DeviceTree.fail(dev, EBUSY, fmt!("{name}-gpios {why}")));
            }
            Self::join(&known.wire, rails)?;
            known.wire.clone()
        } else {
            let output = gpio::GpioOutput::optional(dev, name, !runs_at).map_err(|error| {
                Cause::DeviceTree.fail(dev, error, fmt!("cannot get {name}-gpios"))
            })?;
            let Some(output) = output else {
                return Ok(None);
            };
            let wire = SharedLine {
                output,
                runs_at,
                chips: kernel::kvec![rails.clone()]?,
                holds: 0,
            };
            let wire = Arc::pin_init(new_mutex!(Some(wire)), GFP_KERNEL)?;
            if let Some((place, sense)) = place {
                let wire = wire.clone();
                list.push(Listed { place, sense, wire }, GFP_KERNEL)?;
            }
            wire
        };
        Ok(Some(Self {
            wire,
            rails: rails.clone(),
            lines: lines.clone(),
        }))
    }

    fn join(wire: &Mutex<Option<SharedLine>>, rails: &Arc<Rails>) -> Result {
        // Suspend the idle chips on the line first, so that the new chip gets a proper reset.
        let mut others = KVec::new();
        others.extend_from_slice(&wire.lock().as_ref().ok_or(ENODEV)?.chips, GFP_KERNEL)?;
        others.iter().for_each(|other| other.end_idling());

        let mut wire = wire.lock();
        let wire = Option::as_mut(&mut wire).ok_or(ENODEV)?;
        wire.chips.push(rails.clone(), GFP_KERNEL)?;
        if wire.holds > 0 {
            // A failure is reported when this chip is switched on itself.
            let _ = rails.hold();
        }
        Ok(())
    }

    fn with<R>(&self, f: impl FnOnce(&mut SharedLine) -> R) -> Option<R> {
        Option::as_mut(&mut self.wire.lock()).map(f)
    }

    /// Powers every chip on the line, and returns how long that must last before `release`.
    pub(super) fn hold(&self) -> u32 {
        let waits = self.with(|wire| {
            wire.holds = wire.holds.saturating_add(1);
            if wire.holds == 1 {
                for chip in &wire.chips {
                    // One chip's dead supply must not keep the others from running.
                    let _ = chip.hold();
                }
            }
            wire.chips.iter().map(|chip| chip.reset_us).max()
        });
        waits.flatten().unwrap_or(0)
    }

    /// Lets the chips run.
    pub(super) fn release(&self) -> Result {
        self.with(|wire| wire.output.set(wire.runs_at))
            .unwrap_or(Ok(()))
    }

    /// Drops this chip's hold on the line. The last hold stops the chips and releases their rails.
    pub(super) fn let_go(&self) -> Result {
        let stopped = self.with(|wire| {
            wire.holds = wire.holds.saturating_sub(1);
            if wire.holds > 0 {
                return Ok(());
            }
            let stopped = wire.stop();
            wire.chips.iter().for_each(|chip| chip.let_go());
            stopped
        });
        stopped.unwrap_or(Ok(()))
    }

    /// Stops the chip, which holds the line, unless another chip holds it too.
    pub(super) fn stop_if_alone(&self) -> Result {
        self.with(|wire| if wire.holds == 1 { wire.stop() } else { Ok(()) })
            .unwrap_or(Ok(()))
    }

    /// Tells whether the line has another chip, which may have kept this one running.
    pub(super) fn is_shared(&self) -> bool {
        self.with(|wire| wire.chips.len() > 1) == Some(true)
    }
}

impl Drop for LineUser {
    fn drop(&mut self) {
        // The list's lock makes sure that the GPIO is free before a probe can find the line gone.
        let mut list = self.lines.list.lock();
        let mut slot = self.wire.lock();
        let Some(wire) = Option::as_mut(&mut slot) else {
            return;
        };
        let own = (wire.chips.iter()).position(|chip| Arc::ptr_eq(chip, &self.rails));
        if own.is_some_and(|own| wire.chips.remove(own).is_ok()) && wire.holds > 0 {
            self.rails.let_go();
        }
        if wire.chips.is_empty() {
            *slot = None;
            list.retain(|other| !Arc::ptr_eq(&other.wire, &self.wire));
        }
    }
}
