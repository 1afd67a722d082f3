// SPDX-License-Identifier: GPL-2.0

//! A chip's supervisor, against a model of a chip over seeded histories of faults.

mod common;

use portable::supervisor::{ChipAction, ChipEvent, Frames, Reading, Supervisor};
use proptest::{collection::vec, prelude::*, sample::select};

/// From the end of the last fault to frames, as `docs/recovery.md` states it.
const LIMIT_MS: u64 = 10_000;
const FRAME_MS: u64 = 33;
const START: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Reset,
    /// A reset in the middle of the next set-up, if that begins within a second.
    ResetInSetUp,
    Blackout(u64),
    /// It neither answers nor sends until it is restarted.
    Hang,
    /// Its frames stop although its registers are right.
    Halt,
    Jam(u64),
    /// One reading is wrong in this way.
    Misread(Reading),
}

#[derive(Clone, Copy, Debug)]
struct Kind {
    has_vd: bool,
    /// What its registers show while it is set up, and when it is not.
    readings: [Reading; 2],
}

const CHECKED: [Reading; 2] = [Reading::Intact, Reading::Changed];
const KINDS: [Kind; 3] = [
    Kind {
        has_vd: true,
        readings: CHECKED,
    },
    Kind {
        has_vd: false,
        readings: CHECKED,
    },
    Kind {
        has_vd: true,
        readings: [Reading::Unchecked; 2],
    },
];

struct World {
    kind: Kind,
    supervisor: Supervisor,
    now: u64,
    next_call: Option<u64>,
    is_set_up: bool,
    hung: bool,
    /// When its frames began, if they come, and else when the next was due.
    frames: Result<u64, u64>,
    dark_until: u64,
    jammed_until: u64,
    spoils_until: u64,
    misread: Option<Reading>,
    last_was_misread: bool,
    /// When it was set up, and restarted.
    set_ups: Vec<u64>,
    restarts: Vec<u64>,
}

impl World {
    /// Returns a chip that has streamed for two seconds.
    fn new(kind: Kind) -> Self {
        let mut this = Self {
            kind,
            supervisor: Supervisor::NEW,
            now: START,
            next_call: None,
            is_set_up: false,
            hung: false,
            frames: Err(0),
            dark_until: 0,
            jammed_until: 0,
            spoils_until: 0,
            misread: None,
            last_was_misread: false,
            set_ups: Vec::new(),
            restarts: Vec::new(),
        };
        this.tell(ChipEvent::Wanted);
        this.pass(2000);
        this
    }

    fn frames(&self) -> Frames {
        let late_in = FRAME_MS as u32;
        match self.frames {
            _ if !self.kind.has_vd => Frames::Unknown,
            Ok(since) if self.now > since + 3 * FRAME_MS => Frames::Steady {
                late_in,
                sure: true,
            },
            Err(due) if self.now >= due => Frames::Late((self.now - due) as u32),
            _ => Frames::Awaited(late_in),
        }
    }

    fn stop_frames(&mut self) {
        self.frames = self.frames.and(Err(self.now + FRAME_MS));
    }

    fn reset(&mut self) {
        (self.is_set_up, self.hung) = (false, false);
        self.stop_frames();
    }

    fn obstacle(&self) -> Option<Reading> {
        let is_silent = self.hung || self.now < self.dark_until;
        (self.now < self.jammed_until)
            .then_some(Reading::Jammed)
            .or(is_silent.then_some(Reading::Silent))
    }

    fn read(&mut self) -> Reading {
        let wrong = if self.last_was_misread {
            None
        } else {
            self.misread.take()
        };
        self.last_was_misread = wrong.is_some();
        let shown = self.kind.readings[usize::from(!self.is_set_up)];
        wrong.or(self.obstacle()).unwrap_or(shown)
    }

    fn set_up(&mut self) -> ChipEvent {
        self.stop_frames();
        if let Some(obstacle) = self.obstacle() {
            return ChipEvent::SetUpFailed {
                blameless: obstacle == Reading::Jammed,
            };
        }
        self.set_ups.push(self.now);
        self.is_set_up = self.now >= std::mem::take(&mut self.spoils_until);
        self.now += 20;
        self.frames = if self.is_set_up {
            Ok(self.now)
        } else {
            Err(self.now + 300)
        };
        ChipEvent::SetUp
    }

    fn tell(&mut self, mut event: ChipEvent) {
        for _ in 0..20 {
            let action;
            (self.supervisor, action) = self.supervisor.step(self.now, self.frames(), event);
            event = match action {
                ChipAction::Wait(ms) => {
                    return self.next_call = ms.map(|ms| self.now + u64::from(ms))
                }
                ChipAction::Read => ChipEvent::Read(self.read()),
                ChipAction::SetUp => self.set_up(),
                ChipAction::Restart => {
                    self.restarts.push(self.now);
                    self.reset();
                    self.now += 70;
                    ChipEvent::Restarted
                }
            };
        }
        panic!("it never waits: {:?}", self.supervisor);
    }

    fn pass(&mut self, ms: u64) {
        let end = self.now + ms;
        while let Some(time) = self.next_call.filter(|&time| time <= end) {
            assert!(time > self.now, "a wait of no time");
            self.now = time;
            self.tell(ChipEvent::Timer);
        }
        self.now = self.now.max(end);
    }

    /// Returns for how long the fault lasts.
    fn suffer(&mut self, fault: Fault) -> u64 {
        match fault {
            Fault::Reset => self.reset(),
            Fault::ResetInSetUp => self.spoils_until = self.now + 1000,
            Fault::Blackout(ms) => {
                self.reset();
                self.dark_until = self.dark_until.max(self.now + ms);
            }
            Fault::Hang => {
                self.stop_frames();
                self.hung = true;
            }
            Fault::Halt if self.kind.has_vd => self.stop_frames(),
            Fault::Halt => (),
            Fault::Jam(ms) => self.jammed_until = self.jammed_until.max(self.now + ms),
            Fault::Misread(reading) => self.misread = Some(reading),
        }
        self.dark_until
            .max(self.jammed_until)
            .max(self.spoils_until)
            .saturating_sub(self.now)
    }

    /// Goes through the faults, each after its pause, until the last is over.
    fn endure(&mut self, history: &[(u64, Fault)]) {
        let mut rest = 0;
        for &(pause, fault) in history {
            self.pass(pause);
            rest = self.suffer(fault);
        }
        self.pass(rest);
    }
}

fn harmless() -> impl Strategy<Value = Fault> {
    let misread = select(&[Reading::Changed, Reading::Silent, Reading::Jammed][..]);
    prop_oneof![
        (1..20_000u64).prop_map(Fault::Jam),
        misread.prop_map(Fault::Misread)
    ]
}

fn any_fault() -> impl Strategy<Value = Fault> {
    prop_oneof![
        3 => select(&[Fault::Reset, Fault::ResetInSetUp, Fault::Hang, Fault::Halt][..]),
        1 => (1..20_000u64).prop_map(Fault::Blackout),
        2 => harmless(),
    ]
}

fn history(fault: impl Strategy<Value = Fault>) -> impl Strategy<Value = Vec<(u64, Fault)>> {
    vec((prop_oneof![0..100u64, 0..5000u64], fault), 1..12)
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn frames_come_back_once_the_faults_stop(kind in select(&KINDS[..]), history in history(any_fault())) {
        let mut world = World::new(kind);
        world.endure(&history);
        world.pass(LIMIT_MS);
        prop_assert!(world.frames.is_ok(), "{:?}", world.supervisor);

        // No verdict is left over: the next reset is mended as fast as the first.
        world.pass(2000);
        let restarts = world.restarts.len();
        (world.misread, world.last_was_misread) = (None, false);
        world.suffer(Fault::Reset);
        world.pass(if kind.has_vd { 150 } else { 1100 });
        prop_assert!(world.frames.is_ok(), "{:?}", world.supervisor);
        prop_assert_eq!(world.restarts.len(), restarts);
    }

    #[test]
    fn a_healthy_chip_is_never_interrupted(kind in select(&KINDS[..]), history in history(harmless())) {
        let mut world = World::new(kind);
        world.endure(&history);
        world.pass(LIMIT_MS);
        prop_assert_eq!((world.set_ups, world.restarts, world.supervisor.losses), (vec![START], vec![], 0));
    }
}

#[test]
fn the_restarts_of_a_dead_chip_become_rarer() {
    for kind in KINDS {
        let mut world = World::new(kind);
        world.endure(&[(0, Fault::Blackout(42_000))]);
        let pauses = world
            .restarts
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) / 1000);
        assert_eq!(Vec::from_iter(pauses), [2, 4, 8, 8, 8, 8], "{kind:?}");
    }
}

#[test]
fn registers_that_never_read_back_cost_two_set_ups_in_a_stream() {
    let mut world = World::new(Kind {
        has_vd: false,
        readings: [Reading::Changed; 2],
    });
    world.pass(60_000);
    assert_eq!((world.set_ups.len(), world.restarts.len()), (3, 0));
    assert!(world.supervisor.is_unreadable());
    world.tell(ChipEvent::Stopped);
    assert!(!world.supervisor.is_unreadable());
}

#[test]
fn frame_starts_that_never_come_cost_one_set_up() {
    let (mut supervisor, mut event, mut now, mut actions) =
        (Supervisor::NEW, ChipEvent::Wanted, START, Vec::new());
    let mut started = START;
    while now < 60_000 {
        let action;
        (supervisor, action) = supervisor.step(now, Frames::Late((now - started) as u32), event);
        event = match action {
            ChipAction::Wait(ms) => {
                now += u64::from(ms.unwrap());
                ChipEvent::Timer
            }
            ChipAction::Read => ChipEvent::Read(Reading::Intact),
            ChipAction::SetUp | ChipAction::Restart => {
                actions.push(action);
                started = now;
                ChipEvent::SetUp
            }
        };
    }
    assert_eq!(actions, [ChipAction::SetUp; 2]);
}
