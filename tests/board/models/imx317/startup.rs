// SPDX-License-Identifier: GPL-2.0

//! The IMX317's way from standby to frames, with its two waits.

use super::mode::PLL_MULTIPLIER;
use crate::chip::{require, Checked, Nanos, Violation, MILLISECOND};
use crate::registers::Registers;

const STANDBY: u16 = 0x3000;
const SYNC_OUTPUT: u16 = 0x3018;
const SYSTEM_MODE: u16 = 0x303e;
const MASTER_START: u16 = 0x30f4;

/// From the last setting to the end of standby.
const SETTINGS_WAIT: Nanos = 10 * MILLISECOND;
/// From the end of standby to the start.
const WAKE_WAIT: Nanos = 7 * MILLISECOND;

#[derive(Clone, Copy, Default)]
pub(super) enum Startup {
    /// After a reset or a broken sequence. Only a write that selects standby leads on.
    #[default]
    Idle,
    Standby {
        last_write: Nanos,
    },
    Waking {
        since: Nanos,
    },
    /// Only the write to [`SYNC_OUTPUT`] is missing.
    Started,
    Running,
}

impl Startup {
    pub(super) fn running(&self) -> bool {
        matches!(self, Self::Running)
    }

    pub(super) fn write(
        &mut self,
        registers: &Registers,
        now: Nanos,
        address: u16,
        value: u8,
    ) -> Checked {
        let next = self.after(registers, now, address, value);
        *self = next.unwrap_or(Self::Idle);
        next.map(drop)
    }

    fn after(self, registers: &Registers, now: Nanos, address: u16, value: u8) -> Checked<Self> {
        Ok(match (self, address) {
            (_, STANDBY) if value != 0 => {
                require(value & 1 != 0 || value == 0x12, STANDBY, "wrong value")?;
                Self::Standby { last_write: now }
            }
            (Self::Idle, STANDBY) => {
                return Err(Violation::at(STANDBY, "woken without entering standby"));
            }
            (Self::Standby { last_write }, STANDBY) => {
                let waited = now - last_write >= SETTINGS_WAIT;
                require(waited, STANDBY, "woken within 10 ms of the last setting")?;
                Self::Waking { since: now }
            }
            (Self::Standby { .. }, _) => Self::Standby { last_write: now },
            (Self::Waking { .. }, SYSTEM_MODE) => Self::Waking { since: now },
            (Self::Waking { since }, MASTER_START) => {
                let slow_pll = registers.get(PLL_MULTIPLIER) == 0xc0;
                registers.expect_one_of(SYSTEM_MODE, &[if slow_pll { 0x03 } else { 0x02 }])?;
                registers.expect_one_of(MASTER_START, &[0x00])?;
                let waited = now - since >= WAKE_WAIT;
                require(waited, MASTER_START, "started within 7 ms of waking")?;
                Self::Started
            }
            (Self::Started, SYNC_OUTPUT) => {
                registers.expect_one_of(SYNC_OUTPUT, &[0xa2, 0x02])?;
                Self::Running
            }
            _ => self,
        })
    }
}
