// SPDX-License-Identifier: GPL-2.0

//! The OS05A10's group hold: writes are recorded, and later applied all at once.
//!
//! The details are assumed. There are three groups of 32 bytes. Starting to record a group empties
//! it, and cancels a launch of it that still waits for its frame. A launch in standby waits for the
//! first frame. Reads return the live registers, and 0x0100 and 0x0103 are never recorded.

use super::GROUP_HOLD;
use crate::chip::{require, Checked, Violation};

const GROUPS: usize = 3;
const CAPACITY: usize = 32;

const START: u8 = 0x0;
const END: u8 = 0x1;
const LAUNCH_AT_FRAME: u8 = 0xa;
const LAUNCH_NOW: u8 = 0xe;

#[derive(Default)]
struct Group {
    writes: [(u16, u8); CAPACITY],
    len: usize,
    /// Its turn at the next frame boundary, if it was launched.
    turn: Option<u32>,
}

impl Group {
    fn apply(&mut self, mut store: impl FnMut(u16, u8)) {
        self.turn = None;
        for &(address, value) in &self.writes[..self.len] {
            store(address, value);
        }
    }
}

#[derive(Default)]
pub(super) struct GroupHold {
    groups: [Group; GROUPS],
    open: Option<usize>,
    /// Launches since the last frame boundary.
    launches: u32,
}

impl GroupHold {
    pub(super) fn recording(&self) -> bool {
        self.open.is_some()
    }

    pub(super) fn record(&mut self, address: u16, value: u8) -> Checked {
        if let Some(open) = self.open {
            let group = &mut self.groups[open];
            require(group.len < CAPACITY, address, "group is full")?;
            group.writes[group.len] = (address, value);
            group.len += 1;
        }
        Ok(())
    }

    /// Takes a write to [`GROUP_HOLD`].
    pub(super) fn command(&mut self, value: u8, store: impl FnMut(u16, u8)) -> Checked {
        let number = usize::from(value & 0x0f);
        let is_open = self.open == Some(number);
        let refuse = |rule| Err(Violation::at(GROUP_HOLD, rule));
        let Some(group) = self.groups.get_mut(number) else {
            return refuse("no such group");
        };

        match value >> 4 {
            START => {
                *group = Group::default();
                self.open = Some(number);
            }
            END if is_open => self.open = None,
            END => return refuse("group ended that was not started"),
            LAUNCH_AT_FRAME | LAUNCH_NOW if is_open => {
                return refuse("group launched before its end");
            }
            LAUNCH_AT_FRAME => {
                group.turn = Some(self.launches);
                self.launches = self.launches.saturating_add(1);
            }
            LAUNCH_NOW => group.apply(store),
            _ => return refuse("unknown group command"),
        }
        Ok(())
    }

    /// Applies the launched groups, in the order of their launches.
    pub(super) fn frame_boundary(&mut self, mut store: impl FnMut(u16, u8)) {
        self.launches = 0;
        while let Some(group) = self
            .groups
            .iter_mut()
            .filter(|group| group.turn.is_some())
            .min_by_key(|group| group.turn)
        {
            group.apply(&mut store);
        }
    }
}
