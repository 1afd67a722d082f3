// SPDX-License-Identifier: GPL-2.0

//! Carrying out what a chip's [`Supervisor`] decides. See `docs/recovery.md`.

use super::{log::Level, Power};
use crate::{
    linux::delay::{millis, now_ms},
    portable::supervisor::{ChipAction, ChipEvent, Frames, Reading, Supervisor},
};
use kernel::{prelude::*, sync::atomic::Relaxed, time::Delta};

/// The operations that supervision needs of a powered chip.
pub(crate) trait Supervised {
    /// Returns the chip's state machine.
    fn supervisor(&mut self) -> &mut Supervisor;

    /// Returns the chip's power resources.
    fn power(&self) -> &Power;

    /// Tells what is known of the chip's frames.
    fn frames(&self) -> Frames;

    /// Tells whether the registers still hold the set-up. Returns `None` if there are none to
    /// check.
    fn is_intact(&mut self) -> Result<Option<bool>>;

    /// Checks that the chip answers with its ID.
    fn identify(&mut self) -> Result;

    /// Writes the chip's whole set-up, whatever the registers hold.
    fn set_up(&mut self) -> Result;

    /// Notes that the chip is about to lose its power.
    fn lose_power(&mut self) {}
}

fn read(chip: &mut dyn Supervised) -> Result<Reading> {
    Ok(match chip.is_intact()? {
        Some(true) => Reading::Intact,
        // A bus that garbles these registers garbles the ID too.
        Some(false) => chip.identify().map(|()| Reading::Changed)?,
        None => chip.identify().map(|()| Reading::Unchecked)?,
    })
}

/// Tells the chip's supervisor of `event`, and does all that is due then.
///
/// Returns when to call again with [`ChipEvent::Timer`], and how the last action has ended.
pub(crate) fn supervise(
    chip: &mut dyn Supervised,
    mut event: ChipEvent,
) -> (Option<Delta>, Result) {
    let mut result = Ok(());
    loop {
        let old = *chip.supervisor();
        let (new, action) = old.step(now_ms(), chip.frames(), event);
        *chip.supervisor() = new;
        let (dev, health) = (chip.power().device(), &chip.power().health);
        if new.losses != old.losses {
            health.losses.store(new.losses, Relaxed);
            Level::Warning.log(dev, fmt!("the chip has lost its set-up, and gets it again"));
        }
        if new.is_unreadable() && !old.is_unreadable() {
            let why = "its registers do not read back, so a restart may go unnoticed";
            Level::Warning.log(dev, fmt!("{why}"));
        }
        event = match action {
            ChipAction::Wait(ms) => return (ms.map(millis), result),
            ChipAction::Read => {
                let reading = read(chip);
                result = reading.map(drop);
                ChipEvent::Read(match reading {
                    Ok(reading) => reading,
                    Err(error) if error == ENODEV || chip.power().health.is_jammed() => {
                        Reading::Jammed
                    }
                    Err(_) => Reading::Silent,
                })
            }
            ChipAction::SetUp => {
                result = chip.set_up();
                match result {
                    Ok(()) => ChipEvent::SetUp,
                    Err(error) => ChipEvent::SetUpFailed {
                        blameless: chip.power().health.is_jammed()
                            || matches!(error, EOPNOTSUPP | EBUSY | ENOMEM),
                    },
                }
            }
            ChipAction::Restart => {
                health.restarts.add(1, Relaxed);
                Level::Warning.log(
                    dev,
                    fmt!("the chip keeps failing, and gets its power sequence again"),
                );
                chip.lose_power();
                chip.power().restart();
                // The attempts that follow wait for a chip that is slow to start, and hold no lock.
                chip.power().health.set_waking(false);
                ChipEvent::Restarted
            }
        };
    }
}
