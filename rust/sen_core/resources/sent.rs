// SPDX-License-Identifier: GPL-2.0

//! The last value that was sent to each register of a sensor, to compare with what it holds.

use crate::portable::register::Reg;
use kernel::{
    prelude::*,
    sync::atomic::{Atomic, Relaxed},
};

/// The binary logarithm of the number of slots.
const SLOT_BITS: u32 = 12;
/// The most slots that are tried for one register. Without a free one, it is not recorded.
const TRIES: usize = 32;
/// The bit of a slot that is in use. Below it are the address and then the value.
const IN_USE: u32 = 1 << 24;

/// A hash table that needs no lock, and never allocates again.
pub(crate) struct SentValues(KVVec<Atomic<u32>>);

impl SentValues {
    pub(super) fn new() -> Result<Self> {
        let mut slots = KVVec::with_capacity(1 << SLOT_BITS, GFP_KERNEL)?;
        for _ in 0..1 << SLOT_BITS {
            slots.push(Atomic::new(0), GFP_KERNEL)?;
        }
        Ok(Self(slots))
    }

    /// Returns the slot that has `address`, or else a free one for it, with that slot's tag.
    fn slot(&self, address: u16) -> Option<(&Atomic<u32>, u32)> {
        let first = u32::from(address).wrapping_mul(0x9e37_79b1) >> (u32::BITS - SLOT_BITS);
        let tag = IN_USE | u32::from(address) << 8;
        let mut slots = Iterator::chain(self.0.get(first as usize..)?.iter(), &*self.0).take(TRIES);
        Some((
            slots.find(|slot| [tag, 0].contains(&(slot.load(Relaxed) & !0xff)))?,
            tag,
        ))
    }

    pub(super) fn note(&self, (address, value): (u16, u8)) {
        if let Some((slot, tag)) = self.slot(address) {
            slot.store(tag | u32::from(value), Relaxed);
        }
    }

    /// Returns the value of `reg`, if each of its bytes was sent.
    pub(crate) fn get(&self, reg: Reg) -> Option<u32> {
        let mut bytes = [0; size_of::<u32>()];
        for (byte, address) in bytes
            .iter_mut()
            .zip(reg.address()..=u16::MAX)
            .take(reg.width())
        {
            *byte = Some(self.slot(address)?.0.load(Relaxed)).filter(|&it| it != 0)? as u8;
        }
        Some(reg.decode(&bytes))
    }

    /// Forgets every value.
    pub(crate) fn clear(&self) {
        self.0.iter().for_each(|slot| slot.store(0, Relaxed));
    }
}
