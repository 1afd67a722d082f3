// SPDX-License-Identifier: GPL-2.0

//! The vendor's two tables: eight driver names, and eight channel ids.

use crate::{
    portable::command::IDS,
    sen_core::report::{Maybe, Report},
};
use kernel::prelude::*;

/// The most drivers that can register.
pub(crate) const NAMES: usize = 8;

/// One driver's entry.
#[derive(Clone, Copy)]
pub(crate) struct Driven {
    pub(crate) name: &'static str,
    pub(crate) compatibles: &'static [&'static CStr],
    /// `sensor`, `bridge` or `deserializer`.
    pub(crate) kind: &'static str,
}

/// The device that has an id.
pub(crate) struct Holder<T> {
    pub(crate) driver: &'static str,
    /// The device's I2C bus number and address.
    pub(crate) place: (u32, u16),
    /// The handle to the device, once its probe has finished.
    pub(crate) port: Option<T>,
}

/// The tables of names and ids, where `T` is a handle to a device.
pub(crate) struct Registry<T> {
    names: [Option<Driven>; NAMES],
    ids: [Option<Holder<T>>; IDS],
}

impl<T> Registry<T> {
    /// Creates empty tables.
    pub(crate) fn new() -> Self {
        Self {
            names: [None; NAMES],
            ids: [const { None }; IDS],
        }
    }

    /// Returns the drivers in the order in which they came.
    pub(crate) fn drivers(&self) -> impl Iterator<Item = &Driven> {
        self.names.iter().flatten()
    }

    /// Adds a driver.
    pub(crate) fn register(&mut self, driver: Driven) -> Result {
        if self.drivers().any(|other| other.name == driver.name) {
            return Err(EEXIST);
        }
        *self
            .names
            .iter_mut()
            .find(|slot| slot.is_none())
            .ok_or(ENOSPC)? = Some(driver);
        Ok(())
    }

    /// Gives the first free id of `choices` to a device of a registered driver.
    pub(crate) fn claim(
        &mut self,
        mut choices: impl Iterator<Item = usize>,
        holder: Holder<T>,
    ) -> Result<Option<usize>> {
        if !self.drivers().any(|driver| driver.name == holder.driver) {
            return Err(ENOENT);
        }
        let id = choices.find(|&id| matches!(self.ids.get(id), Some(None)));
        if let Some(slot) = id.and_then(|id| self.ids.get_mut(id)) {
            *slot = Some(holder);
        }
        Ok(id)
    }

    /// Returns the device that has `id`.
    pub(crate) fn holder(&mut self, id: usize) -> Option<&mut Holder<T>> {
        self.ids.get_mut(id)?.as_mut()
    }

    /// Frees `id`.
    pub(crate) fn release(&mut self, id: usize) -> Option<Holder<T>> {
        self.ids.get_mut(id)?.take()
    }

    /// Prints both tables, for mask 0x80 of `dbg`.
    pub(crate) fn dump(&self, out: &mut Report) {
        out.line("=====sensor name and id=====");
        out.line("-----NAME-----");
        for (slot, name) in self.names.iter().enumerate() {
            out.line(format_args!(
                "  slot {slot}: {}",
                Maybe(name.map(|driver| driver.name))
            ));
        }
        out.line("-----ID-----");
        for (id, holder) in self.ids.iter().enumerate() {
            match holder {
                Some(Holder { driver, place, .. }) => {
                    out.line(format_args!(
                        "  id {id}: {driver} {}-{:04x}",
                        place.0, place.1
                    ));
                }
                None => out.line(format_args!("  id {id}: -")),
            }
        }
    }
}
