// SPDX-License-Identifier: GPL-2.0

//! The worker of a deserializer's links. It supervises the chip, and takes each link's steps.
//!
//! It calls no sensor's driver and takes no V4L2 lock, so a stream-on can wait for it.

use super::{DeserializerPower, Links, LinksState};
use crate::{
    gmsl::{deserializer::LINKS, supply::Supply},
    linux::{
        delay::{millis, now_ms, sleep},
        global,
        i2c::Client,
        worker::Policy,
    },
    portable::{
        backoff::{after, until, Millis},
        gmsl::link::{LinkAction, LinkEvent, LinkMachine, LinkState, Restart, OFF_MS, POLL_MS},
        supervisor::{self, Frames, Supervisor},
    },
    sen_core::{
        self,
        log::Level,
        supervision::{supervise, Supervised},
        Resources, Watch, Watcher,
    },
};
use kernel::{prelude::*, sync::Arc, time::Delta};

struct Poller {
    links: Arc<Links>,
    power: Arc<sen_core::Power>,
    supervisor: Supervisor,
    /// The cameras' supplies, which are switched without the lock of the links. A regulator may
    /// take the kernel's clock lock, under which a serializer's clock takes the lock of the links.
    supplies: KVec<Supply>,
    /// The chip is fresh from power-down, and needs no reset.
    is_fresh: bool,
    /// A link has met a fault that may be the chip's.
    suspects_chip: bool,
    /// The sequence number of the last poll request that the links have been told of.
    heard: u32,
    /// When to poll everything next, if the LOCK pin cannot report changes.
    poll_at: Millis,
}

/// What an action needs besides the lock of the links.
#[derive(Clone, Copy)]
struct Needs {
    /// No other deserializer gives out addresses.
    naming: bool,
    /// No transfer to any camera is under way.
    quiet: bool,
}

impl Needs {
    const NOTHING: Self = Self {
        naming: false,
        quiet: false,
    };
    const ALL: Self = Self {
        naming: true,
        quiet: true,
    };
}

impl Links {
    /// Powers the cameras, starts the worker, and waits for those that lock in time.
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(crate) fn start(links: &Arc<Self>, resources: &Resources) -> Result<Watch> {
        let mut supplies = KVec::new();
        for input in &links.inputs {
            supplies.push(
                Supply::new(resources.device(), input.supply.as_deref())?,
                GFP_KERNEL,
            )?;
        }
        let mut poller = Poller {
            links: links.clone(),
            power: resources.power.clone(),
            supervisor: Supervisor::NEW,
            supplies,
            is_fresh: resources.power.resets_chip(),
            suspects_chip: false,
            heard: 0,
            poll_at: 0,
        };
        poller.take_over();
        let watch = Watch::start(resources.bus.client(), Policy::Ordinary, poller)?;
        links.addresses.set_bell(watch.bell.clone());
        links.set_power(true).map(|()| watch)
    }

    fn locked<R>(&self, needs: Needs, f: impl FnOnce(&mut LinksState) -> R) -> R {
        let run = || {
            // The links' I2C adapters share one bus lock, so the client of any link will do.
            let client =
                |shared: &LinksState| shared.links.iter().find_map(|link| link.client.clone());
            let client = needs.quiet.then(|| client(&self.shared.lock())).flatten();
            let _transfers = client.as_ref().map(Client::lock_bus);
            let shared = &mut *self.shared.lock();
            let result = f(shared);
            self.publish(shared);
            result
        };
        if needs.naming {
            global::naming(run)
        } else {
            run()
        }
    }
}

impl Poller {
    /// Powers the cameras. A camera that is on already is power-cycled, or else marked `inherited`.
    fn take_over(&mut self) {
        let was_on = self.supplies.iter().enumerate();
        let was_on = was_on.fold(0, |mask, (index, it)| {
            mask | u32::from(!it.is_dead()) << index
        });
        for (index, supply) in self.supplies.iter_mut().enumerate() {
            // A supply that the boot loader has left on goes off once its last user lets go.
            if was_on & 1 << index != 0 && supply.power() {
                supply.release();
            }
        }
        let mut any_cut = false;
        for (index, supply) in self.supplies.iter().enumerate() {
            let is_dead = supply.is_dead();
            any_cut |= is_dead && was_on & 1 << index != 0;
            if let Ok(link) = self.links.shared.lock().link(index) {
                link.machine.inherited = !is_dead;
            }
        }
        if any_cut {
            sleep(millis(OFF_MS));
        }
        for index in 0..self.supplies.len() {
            self.perform(index, LinkAction::PowerOn);
        }
    }

    /// Carries out an action on one link, and returns the next.
    fn perform(&mut self, index: usize, action: LinkAction) -> LinkAction {
        let (links, supply) = (&*self.links.clone(), self.supplies.get_mut(index));
        let search = |shared: &mut LinksState| {
            links
                .reset_serializer(shared, index)
                .map(LinkEvent::Restarted)
        };
        let mut run = |needs, f: &dyn Fn(&mut LinksState) -> Result<LinkEvent>| {
            links.locked(needs, |shared| {
                let outcome = f(shared);
                let next = conclude(links, shared, index, action, outcome);
                let is_doubted = shared.link(index).is_ok_and(|it| it.machine.is_doubted());
                self.suspects_chip |=
                    is_doubted || outcome.is_err() && action != LinkAction::PowerOn;
                next
            })
        };
        match action {
            LinkAction::PowerOn => {
                let is_on = supply.is_some_and(Supply::power);
                run(Needs::NOTHING, &|_| {
                    is_on.then_some(LinkEvent::Done(action)).ok_or(ENOLINK)
                })
            }
            LinkAction::Restart { locked } => match (supply.is_some_and(Supply::cut), locked) {
                (true, _) => run(Needs::NOTHING, &|_| Ok(LinkEvent::Restarted(Restart::Cut))),
                (false, true) => run(Needs::ALL, &search),
                (false, false) => run(Needs::NOTHING, &|_| Ok(LinkEvent::Restarted(Restart::Not))),
            },
            LinkAction::ResetSerializer => run(Needs::ALL, &search),
            LinkAction::Admit => {
                let needs = Needs {
                    naming: true,
                    quiet: links.is_crowded(),
                };
                run(needs, &|shared| {
                    links.admit(shared, index).map(|()| LinkEvent::Done(action))
                })
            }
            _ => run(Needs::NOTHING, &|shared| links.act(shared, index, action)),
        }
    }

    /// Resets, in one write, all links that are waiting for a reset.
    fn retrain(&mut self) {
        let links = &*self.links;
        let result = links.locked(
            Needs {
                naming: false,
                quiet: true,
            },
            |shared| {
                let due = links.mask(shared, |it| it.state() == LinkState::Piped);
                let result = links.chip.reset_links(due);
                for (index, input) in links.inputs.iter().enumerate() {
                    if due & 1 << input.link != 0 {
                        let outcome = result.map(|()| LinkEvent::Done(LinkAction::Retrain));
                        conclude(links, shared, index, LinkAction::Retrain, outcome);
                    }
                }
                result
            },
        );
        self.suspects_chip |= result.is_err();
    }

    /// Takes the steps that are due, and returns the milliseconds until the next may be.
    fn step_links(&mut self) -> Option<u32> {
        let (mut wait, mut retrain) = (None::<u32>, false);
        for index in 0..self.supplies.len() {
            let links = &self.links;
            let mut action = links.tell(&mut links.shared.lock(), index, LinkEvent::Timer);
            while !matches!(action, LinkAction::Wait(_) | LinkAction::Retrain) {
                action = self.perform(index, action);
            }
            match action {
                LinkAction::Wait(ms) => wait = sooner(wait, ms),
                _ => retrain = true,
            }
        }
        if retrain {
            self.retrain();
        }
        let settled = self.links.settle(&mut self.links.shared.lock());
        self.suspects_chip |= settled.is_err();
        // A link's action may have stirred another that has had its turn.
        let next = if retrain {
            Some(0)
        } else {
            self.suspects_chip.then_some(POLL_MS)
        };
        sooner(wait, next)
    }

    /// Tells whether the LOCK pin reports every change. It is high only while all links are locked,
    /// so it says nothing about the others while one is down.
    fn hears_changes(&self, shared: &LinksState) -> bool {
        let links = &self.links;
        links.inputs.is_empty()
            || links.bus.client().irq().is_some()
                && links.mask(shared, LinkMachine::is_up) == links.link_mask()
    }
}

fn sooner<T: Ord>(one: Option<T>, other: Option<T>) -> Option<T> {
    [one, other].into_iter().flatten().min()
}

/// Tells a link how `action` has ended, reports what that has changed, and returns the next action.
fn conclude(
    links: &Links,
    shared: &mut LinksState,
    index: usize,
    action: LinkAction,
    outcome: Result<LinkEvent>,
) -> LinkAction {
    let Some((input, old)) = links
        .inputs
        .get(index)
        .zip(shared.links.get(index).map(|it| it.machine))
    else {
        return LinkAction::Wait(None);
    };
    let next = links.tell(shared, index, outcome.unwrap_or(LinkEvent::Failed));
    if action != LinkAction::PowerOn {
        // After a failure, `step_links` tries again at the end of its round.
        let _ = links.settle(shared);
    }
    let Ok(link) = shared.link(index) else {
        return next;
    };
    let new = link.machine;
    link.error = link.error.or(outcome.err());
    // A camera's first arrival deserves no warning, and neither does an empty connector.
    let level = if old.arrivals == 0 {
        Level::Info
    } else {
        Level::Warning
    };
    match (action, outcome) {
        (
            LinkAction::Restart { locked },
            Ok(LinkEvent::Restarted(Restart::Cut | Restart::Reset)),
        ) => {
            let level = if locked { Level::Warning } else { level };
            links.log(
                level,
                input,
                fmt!("the camera keeps failing, and is restarted"),
            );
            link.restarts = link.restarts.saturating_add(1);
            link.restarted = old.lack().map(|lack| (now_ms(), lack));
        }
        _ if old.is_up() && !new.is_up() => links.log(level, input, fmt!("the camera is lost")),
        _ if new.cures != old.cures => {
            links.log(level, input, fmt!("its pipe shows errors, and it is reset"))
        }
        _ if new.arrivals != old.arrivals => links.log(level, input, fmt!("the camera is up")),
        _ => (),
    }
    if new.arrivals != old.arrivals || new.is_dark() && action == LinkAction::CheckPipe {
        shared.call_hotplug();
    }
    next
}

impl Watcher for Poller {
    fn run(&mut self, stirred: bool) -> Option<Delta> {
        let links = self.links.clone();
        let mut shared = links.shared.lock();
        let (power, asked, now) = (shared.power, shared.asked, now_ms());
        if power == DeserializerPower::Off {
            shared.answered = asked;
            links.publish(&shared);
            return None;
        }
        shared.power = DeserializerPower::On;
        let is_asked = core::mem::replace(&mut self.heard, asked) != asked;
        let stirred = stirred || is_asked || !self.hears_changes(&shared) && self.poll_at <= now;
        if stirred {
            self.poll_at = after(now, POLL_MS);
            (0..links.inputs.len())
                .for_each(|index| _ = links.tell(&mut shared, index, LinkEvent::Stirred));
        }
        drop(shared);

        let event = match (power, core::mem::take(&mut self.suspects_chip)) {
            (DeserializerPower::JustOn, _) => supervisor::ChipEvent::Wanted,
            (_, suspected) if suspected || stirred => supervisor::ChipEvent::Stirred,
            _ => supervisor::ChipEvent::Timer,
        };
        let (chip_wait, result) = supervise(self, event);
        let is_doubted = matches!(self.supervisor.state(), supervisor::ChipState::Doubted(_));
        let works = self.supervisor.is_working();
        if !is_doubted {
            let chip = &mut links.shared.lock().chip;
            *chip = if works {
                Ok(())
            } else {
                result.and(*chip).and(Err(EIO))
            };
        }
        let links_wait = works.then(|| self.step_links()).flatten();

        let shared = &mut *links.shared.lock();
        if !is_doubted && (!works || links.mask(shared, LinkMachine::is_undecided) == 0) {
            shared.answered = asked;
        }
        links.publish(shared);
        let poll_wait = (!self.hears_changes(shared)).then(|| until(now_ms(), self.poll_at));
        sooner(chip_wait, sooner(links_wait, poll_wait).map(millis))
    }
}

impl Supervised for Poller {
    fn supervisor(&mut self) -> &mut Supervisor {
        &mut self.supervisor
    }

    fn power(&self) -> &sen_core::Power {
        &self.power
    }

    fn frames(&self) -> Frames {
        if self.links.shared.lock().streaming {
            Frames::Unknown
        } else {
            Frames::Off
        }
    }

    fn is_intact(&mut self) -> Result<Option<bool>> {
        self.links.chip.is_initialised().map(Some)
    }

    fn identify(&mut self) -> Result {
        self.links.chip.check_id()
    }

    fn set_up(&mut self) -> Result {
        let (links, is_fresh) = (&*self.links, core::mem::take(&mut self.is_fresh));
        // A chip that is not set up has all links open.
        links.locked(
            Needs {
                naming: true,
                quiet: false,
            },
            |shared| {
                let mut rates = [None; LINKS as usize];
                for (input, link) in links.inputs.iter().zip(&shared.links) {
                    *rates.get_mut(usize::from(input.link)).ok_or(EINVAL)? =
                        Some(link.machine.usual_gbps);
                }
                shared.open = None;
                if !is_fresh {
                    links.chip.reset()?;
                }
                links.chip.init(rates)?;
                (0..links.inputs.len())
                    .for_each(|index| _ = links.tell(shared, index, LinkEvent::ChipSetUp));
                (shared.open, shared.set_ups) = (Some(0), shared.set_ups.wrapping_add(1));
                shared.call_hotplug();
                Ok(())
            },
        )
    }
}
