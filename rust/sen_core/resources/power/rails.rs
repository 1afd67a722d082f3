// SPDX-License-Identifier: GPL-2.0

//! A chip's supplies and its clock, which are on while anybody holds them.

use super::clock::InputClock;
use crate::{
    linux::pm,
    portable::name::Name,
    sen_core::{log::Level, Cause},
};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
    str::CString,
    sync::{aref::ARef, Arc, Mutex},
};

/// What is switched on. Dropping an enabled regulator disables it.
struct RailsState {
    /// The disabled supplies, in reverse order, so that the next to come on is last.
    off: KVec<Regulator<Disabled>>,
    on: KVec<Regulator<Enabled>>,
    clock_on: bool,
    holds: u32,
}

/// What must be on before a chip may leave reset.
#[pin_data]
pub(super) struct Rails {
    pub(super) dev: ARef<Device>,
    pub(super) clock: Option<InputClock>,
    /// How many supplies the board has.
    pub(super) supplies: usize,
    /// How long supplies and clock must be on before the chip leaves reset.
    pub(super) reset_us: u32,
    #[pin]
    state: Mutex<RailsState>,
}

impl Rails {
    /// Gets those of the supplies `names` that the board has.
    pub(super) fn new(
        dev: &Device,
        names: &[Name],
        clock: Option<InputClock>,
        reset_us: u32,
    ) -> Result<Arc<Self>> {
        let mut state = RailsState {
            off: KVec::with_capacity(names.len(), GFP_KERNEL)?,
            on: KVec::with_capacity(names.len(), GFP_KERNEL)?,
            clock_on: false,
            holds: 0,
        };
        for name in names.iter().rev().map(Name::as_c_str) {
            let property = CString::try_from_fmt(fmt!("{name}-supply"))?;
            if (dev.fwnode()).is_some_and(|node| node.property_present(&property)) {
                let supply = Regulator::<Disabled>::get(dev, name).map_err(|error| {
                    Cause::DeviceTree.fail(dev, error, fmt!("cannot get {name}-supply"))
                })?;
                state.off.push(supply, GFP_KERNEL)?;
            }
        }
        let supplies = state.off.len();
        Arc::pin_init(
            pin_init!(Self {
                dev: dev.into(),
                clock,
                supplies,
                reset_us,
                state <- new_mutex!(state),
            }),
            GFP_KERNEL,
        )
    }

    /// Switches the supplies on and then the clock. The hold counts even after an error.
    pub(super) fn hold(&self) -> Result {
        let state = &mut *self.state.lock();
        state.holds = state.holds.saturating_add(1);
        while let Some(supply) = state.off.pop() {
            match supply.try_into_enabled() {
                Ok(supply) => state.on.push(supply, GFP_KERNEL)?,
                Err(failure) => {
                    state.off.push(failure.regulator, GFP_KERNEL)?;
                    return Err(failure.error);
                }
            }
        }
        if let (Some(clock), false) = (&self.clock, state.clock_on) {
            clock.keep_rate(&self.dev)?;
            clock.clk.prepare_enable()?;
            state.clock_on = true;
        }
        Ok(())
    }

    /// Gives a hold back. The last one switches everything off, in reverse order.
    pub(super) fn let_go(&self) {
        let state = &mut *self.state.lock();
        state.holds = state.holds.saturating_sub(1);
        if state.holds == 0 {
            if let Err(error) = self.switch_off(state) {
                Level::Error.log(&self.dev, fmt!("cannot power off: {error:?}"));
            }
        }
    }

    fn switch_off(&self, state: &mut RailsState) -> Result {
        if let (Some(clock), true) = (&self.clock, state.clock_on) {
            clock.clk.disable_unprepare();
            state.clock_on = false;
        }
        while let Some(supply) = state.on.pop() {
            match supply.try_into_disabled() {
                Ok(supply) => state.off.push(supply, GFP_KERNEL)?,
                Err(failure) => {
                    state.on.push(failure.regulator, GFP_KERNEL)?;
                    return Err(failure.error);
                }
            }
        }
        Ok(())
    }

    /// Runtime-suspends the chip now, if it is only waiting for its autosuspend delay.
    pub(super) fn end_idling(&self) {
        pm::suspend_if_idle(&self.dev);
    }
}
