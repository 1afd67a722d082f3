// SPDX-License-Identifier: GPL-2.0

//! Puts the loaded module through faults and races, on the board `rig`. See `docs/contributing/soak.md`.

mod allocations;
mod channels;
mod defer;
mod life;
mod limits;
mod mixed;
mod noise;
mod privilege;
mod races;
mod recovery;
mod rig;
mod slot;
mod transfers;
mod watchdog;

use anyhow::{Context, Result};
use clap::Parser;
use frames::clock::Clock;

use slot::{Slot, SLOTS};
use transfers::Operation;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Part {
    /// Fail each transfer of a probe
    Probe,
    /// Fail each transfer of a stream's start
    Start,
    /// Fail each transfer of a change of controls or of the signal
    Change,
    /// Fail each transfer of a stream's stop
    Stop,
    /// Fail each transfer of a system sleep under a stream
    Resume,
    /// Fail each allocation of a probe
    Allocations,
    /// Have the chip answer with random bytes
    Noise,
    /// Start from random registers. It needs the board with bare.dtsi
    Leftovers,
    /// Cut the power at random moments
    Blackouts,
    /// Mix resets, garbled reads, bus jams and link faults under streams
    Mixed,
    /// Take each provider away during a probe. It needs fw_devlink=permissive
    Defer,
    /// Unbind and unload at bad moments
    Rounds,
    /// Suspend the system, idle and streaming
    Sleep,
    /// Do everything at once
    Races,
    /// Stream and adjust eight channels
    Channels,
    /// Raise VD at 10 kHz
    Storm,
    /// Try to reach a register as an ordinary user
    Privilege,
    /// Count the parsers' instructions as their input grows
    Limits,
}

/// Puts the loaded module through faults and races.
#[derive(Parser)]
pub struct Plan {
    #[arg(required = true)]
    parts: Vec<Part>,
    /// The one chip for the parts that take each in turn
    #[arg(long, value_parser = SLOTS.map(|slot| slot.driver))]
    chip: Option<String>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Do only this share of the work: one case in so many
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    one_in: u32,
}

impl Plan {
    fn random(&self) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.seed)
    }

    /// Returns the share of `count` that is to be done.
    fn share(&self, count: u32) -> u32 {
        count.div_ceil(self.one_in)
    }

    /// Returns the numbers from 1 up, or a seeded sample of them that is denser at the start.
    fn cases(&self) -> impl Iterator<Item = u32> {
        let (mut random, one_in) = (self.random(), self.one_in);
        let next = move |&n: &u32| Some(n + random.u32(1..=one_in.min(4 * n)));
        std::iter::successors(Some(1), next)
    }

    /// Calls `part` on the first slot of each chip, with nothing else bound.
    fn each_chip(&self, part: impl Fn(&'static Slot) -> Result<u32>) -> Result<u32> {
        let wanted = |slot: &&Slot| self.chip.as_ref().is_none_or(|chip| chip == slot.driver);
        let mut cases = 0;
        SLOTS.iter().try_for_each(Slot::unbind)?;
        for slot in SLOTS[..slot::CHIPS].iter().filter(wanted) {
            slot.bind()?;
            cases += part(slot).context(slot.driver)?;
            slot.unbind()?;
        }
        Ok(cases)
    }

    fn run(&self, part: Part) -> Result<u32> {
        let sweep = |operation| self.each_chip(|slot| transfers::sweep(self, slot, operation));
        match part {
            Part::Probe => sweep(Operation::Probe),
            Part::Start => sweep(Operation::Start),
            Part::Change => sweep(Operation::Change),
            Part::Stop => sweep(Operation::Stop),
            Part::Resume => sweep(Operation::Resume),
            Part::Allocations => self.each_chip(|slot| allocations::sweep(self, slot)),
            Part::Noise => self.each_chip(|slot| noise::run(self, slot)),
            Part::Leftovers => self.each_chip(|slot| recovery::leftovers(self, slot)),
            Part::Blackouts => self.each_chip(|slot| recovery::blackouts(self, slot)),
            Part::Mixed => self.each_chip(|slot| mixed::run(self, slot)),
            Part::Defer => self.each_chip(defer::run),
            Part::Rounds => life::rounds(self),
            Part::Sleep => life::sleep(self),
            Part::Races => races::run(self),
            Part::Channels => channels::stream(self),
            Part::Storm => channels::storm(self),
            Part::Privilege => privilege::run(),
            Part::Limits => limits::run(),
        }
    }
}

fn main() -> Result<()> {
    let plan = Plan::parse();
    watchdog::start();
    for &part in &plan.parts {
        let (took, cases) = Clock::MONOTONIC.time(|| plan.run(part));
        let cases = cases.with_context(|| format!("{part:?}, at {}", watchdog::place()))?;
        println!("ok: {part:?}: {cases} cases in {took:.0?} of the guest's time");
    }
    Ok(())
}
