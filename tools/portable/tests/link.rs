// SPDX-License-Identifier: GPL-2.0

//! A GMSL2 link's states, against a model of a camera over seeded histories of faults.

mod common;

use portable::gmsl::{
    link::{LinkAction, LinkEvent, LinkMachine, LinkState, PipeVideo, Restart, Sight, Want},
    LinkMode, Plan, Stream,
};
use proptest::{collection::vec, prelude::*, sample::select};

/// From the end of the last fault to video, as `docs/recovery.md` states it.
const LIMIT_MS: u64 = 15_000;
/// The same, if errors in the pipe have been among the faults.
const LIMIT_AFTER_ERRORS_MS: u64 = 45_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    /// The camera is gone for that long, and comes back with its power-on values.
    Unplug(u64),
    /// The link drops for that long, and the camera keeps its registers.
    Cable(u64),
    /// The serializer loses its alias, and the link stays locked.
    Forget,
    /// The serializer does not answer until it loses its power.
    Hang,
    /// Every frame is corrupt until the link is reset with its pipe set.
    Corrupt,
    /// The deserializer has been reset, and is set up anew.
    ChipReset,
    Jam(u64),
    /// One look, or one check of the pipe, is wrong in this way.
    Misread(Sight),
    Mischeck(PipeVideo),
}

#[derive(Clone, Copy, Debug)]
struct Camera {
    gbps: u8,
    has_two_rates: bool,
    lock_ms: u64,
}

struct World {
    camera: Camera,
    link: LinkMachine,
    now: u64,
    next_call: Option<u64>,
    powered: bool,
    /// The deserializer's rate, and when the link began to train.
    gbps: u8,
    trains_from: u64,
    named: bool,
    hung: bool,
    corrupt: bool,
    piped: bool,
    jammed_until: u64,
    misread: Option<Sight>,
    mischeck: Option<PipeVideo>,
    was_wrong: [bool; 2],
    /// The actions that disturb a camera.
    disturbances: Vec<LinkAction>,
}

fn want() -> Want {
    let streams = [Stream {
        link: 0,
        controller: 1,
        channel: 0,
        data_type: 0x2b,
    }];
    let plan = Plan {
        mode: LinkMode::Pixel,
        streams: &streams,
    };
    Want {
        pipe: plan.pipe(0).unwrap(),
        reset: true,
        expires: None,
        had_video: false,
    }
}

/// Returns the wrong result that is waiting, unless the one before was wrong too.
fn once<T>(wrong: &mut Option<T>, was_wrong: &mut bool) -> Option<T> {
    let wrong = if *was_wrong { None } else { wrong.take() };
    *was_wrong = wrong.is_some();
    wrong
}

impl World {
    /// Returns a link whose camera has had video for some seconds.
    fn new(camera: Camera) -> Self {
        let gbps = if camera.has_two_rates { 6 } else { camera.gbps };
        let mut this = Self {
            camera,
            link: LinkMachine::new(gbps, camera.has_two_rates),
            now: 1000,
            next_call: None,
            powered: false,
            gbps,
            trains_from: 0,
            named: false,
            hung: false,
            corrupt: false,
            piped: false,
            jammed_until: 0,
            misread: None,
            mischeck: None,
            was_wrong: [false; 2],
            disturbances: Vec::new(),
        };
        this.tell(LinkEvent::Timer);
        this.suffer(Fault::ChipReset);
        this.pass(8000);
        assert!(this.has_video(), "{:?}", this.link);
        this.disturbances.clear();
        this
    }

    fn is_locked(&self) -> bool {
        self.powered
            && self.gbps == self.camera.gbps
            && self.now >= self.trains_from + self.camera.lock_ms
    }

    fn answers(&self) -> bool {
        self.is_locked() && self.named && !self.hung
    }

    fn has_video(&self) -> bool {
        self.answers()
            && self.piped
            && !self.corrupt
            && matches!(self.link.state(), LinkState::Open { .. })
    }

    fn drop_link(&mut self, ms: u64) {
        self.trains_from = self.trains_from.max(self.now + ms);
    }

    fn perform(&mut self, action: LinkAction) -> LinkEvent {
        let needs_bus = !matches!(action, LinkAction::PowerOn | LinkAction::Restart { .. });
        if needs_bus && self.now < self.jammed_until {
            return LinkEvent::Failed;
        } else if !matches!(action, LinkAction::Look | LinkAction::CheckPipe) {
            self.disturbances.push(action);
        }
        match action {
            LinkAction::Look => {
                let sight = match (self.is_locked(), self.answers() && self.link.is_up()) {
                    (false, _) => Sight::NoLock,
                    (true, false) => Sight::NoSerializer,
                    (true, true) => Sight::Camera,
                };
                return LinkEvent::Seen(
                    once(&mut self.misread, &mut self.was_wrong[0]).unwrap_or(sight),
                );
            }
            LinkAction::CheckPipe => {
                let video = if self.corrupt {
                    PipeVideo::Corrupt
                } else {
                    PipeVideo::Good
                };
                return LinkEvent::Checked(
                    once(&mut self.mischeck, &mut self.was_wrong[1]).unwrap_or(video),
                );
            }
            LinkAction::Restart { .. } => {
                (self.powered, self.named, self.hung) = (false, false, false);
                return LinkEvent::Restarted(Restart::Cut);
            }
            LinkAction::PowerOn => {
                self.powered = true;
                self.drop_link(0);
            }
            LinkAction::SetRate(gbps) => {
                self.gbps = gbps;
                self.drop_link(0);
            }
            LinkAction::Admit if !self.is_locked() || self.hung => return LinkEvent::Failed,
            LinkAction::Admit => {
                assert!(!self.piped, "a sensor may send before its pipe is set anew");
                self.named = true;
            }
            LinkAction::OpenPipe(_) if !self.answers() => return LinkEvent::Failed,
            LinkAction::OpenPipe(_) => self.piped = true,
            LinkAction::ClosePipe => self.piped = false,
            LinkAction::Retrain => {
                self.corrupt &= !self.piped;
                self.drop_link(0);
            }
            LinkAction::ResetSerializer | LinkAction::Wait(_) => unreachable!(),
        }
        LinkEvent::Done(action)
    }

    fn tell(&mut self, mut event: LinkEvent) {
        for _ in 0..20 {
            let action;
            (self.link, action) = self.link.step(self.now, event);
            event = match action {
                // The subdevice wants the video of each camera that has come up.
                _ if self.link.is_up() && self.link.want().is_none() => {
                    LinkEvent::Wanted(Some(want()))
                }
                LinkAction::Wait(ms) => {
                    return self.next_call = ms.map(|ms| self.now + u64::from(ms))
                }
                action => self.perform(action),
            };
        }
        panic!("it never waits: {:?}", self.link);
    }

    /// Lets time pass on a board without the LOCK interrupt, and with nothing else that stirs.
    fn pass(&mut self, ms: u64) {
        let end = self.now + ms;
        while let Some(time) = self.next_call.filter(|&time| time <= end) {
            assert!(time > self.now, "a wait of no time: {:?}", self.link);
            self.now = time;
            self.tell(LinkEvent::Timer);
        }
        self.now = end;
    }

    fn suffer(&mut self, fault: Fault) {
        match fault {
            Fault::Unplug(ms) => {
                (self.named, self.hung) = (false, false);
                self.drop_link(ms);
            }
            Fault::Cable(ms) => self.drop_link(ms),
            Fault::Forget => self.named = false,
            Fault::Hang => self.hung = true,
            Fault::Corrupt => self.corrupt = true,
            Fault::ChipReset => {
                (self.gbps, self.piped) = (self.link.usual_gbps, false);
                self.drop_link(0);
                self.tell(LinkEvent::ChipSetUp);
            }
            Fault::Jam(ms) => self.jammed_until = self.jammed_until.max(self.now + ms),
            Fault::Misread(sight) => self.misread = Some(sight),
            Fault::Mischeck(video) => self.mischeck = Some(video),
        }
    }

    /// Goes through the faults, each after its pause, until the last is over.
    fn endure(&mut self, history: &[(u64, Fault)]) {
        for &(pause, fault) in history {
            self.pass(pause);
            self.suffer(fault);
        }
        self.pass(
            self.trains_from
                .max(self.jammed_until)
                .saturating_sub(self.now),
        );
    }
}

fn camera() -> impl Strategy<Value = Camera> {
    (select(&[3u8, 6][..]), any::<bool>(), 20..300u64).prop_map(|(gbps, has_two_rates, lock_ms)| {
        Camera {
            gbps,
            has_two_rates,
            lock_ms,
        }
    })
}

fn harmless() -> impl Strategy<Value = Fault> {
    prop_oneof![
        (1..20_000u64).prop_map(Fault::Jam),
        select(&[Sight::NoLock, Sight::NoSerializer][..]).prop_map(Fault::Misread),
        select(&[PipeVideo::Corrupt, PipeVideo::Dark][..]).prop_map(Fault::Mischeck),
    ]
}

fn any_fault() -> impl Strategy<Value = Fault> {
    let time = || prop_oneof![1..50u64, 1..20_000u64];
    prop_oneof![
        4 => select(&[Fault::Forget, Fault::Hang, Fault::Corrupt, Fault::ChipReset][..]),
        1 => time().prop_map(Fault::Unplug),
        1 => time().prop_map(Fault::Cable),
        3 => harmless(),
    ]
}

fn history(fault: impl Strategy<Value = Fault>) -> impl Strategy<Value = Vec<(u64, Fault)>> {
    vec((prop_oneof![0..100u64, 0..5000u64], fault), 1..12)
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn video_comes_back_once_the_faults_stop(camera in camera(), history in history(any_fault())) {
        let mut world = World::new(camera);
        world.endure(&history);
        let had_errors = history.iter().any(|&(_, fault)| fault == Fault::Corrupt);
        world.pass(if had_errors { LIMIT_AFTER_ERRORS_MS } else { LIMIT_MS });
        prop_assert!(world.has_video(), "{:?}", world.link);

        // No verdict outlives good video: the next corruption is cured as fast as the first.
        world.pass(13_000);
        (world.misread, world.mischeck) = (None, None);
        world.suffer(Fault::Corrupt);
        world.pass(2100 + camera.lock_ms);
        prop_assert!(world.has_video(), "{:?}", world.link);
    }

    #[test]
    fn a_healthy_camera_is_never_interrupted(camera in camera(), history in history(harmless())) {
        let mut world = World::new(camera);
        world.endure(&history);
        world.pass(LIMIT_MS);
        prop_assert!(world.has_video() && !world.link.is_dark());
        prop_assert_eq!(world.disturbances, []);
    }
}

const CAMERA: Camera = Camera {
    gbps: 6,
    has_two_rates: true,
    lock_ms: 45,
};

#[test]
fn errors_that_no_reset_cures_cause_ever_fewer() {
    let (mut world, mut times) = (World::new(CAMERA), Vec::new());
    for second in 0..125 {
        let cures = world.link.cures;
        for _ in 0..10 {
            world.corrupt = true;
            world.pass(100);
        }
        times.extend((world.link.cures != cures).then_some(second));
    }
    assert_eq!(
        Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0])),
        [10, 20, 40, 40]
    );
}

#[test]
fn a_pipe_that_is_wanted_ahead_is_closed_in_the_end() {
    let mut link = World::new(CAMERA).link;
    let ahead = Want {
        expires: Some(100_000),
        ..want()
    };
    link = link.step(99_000, LinkEvent::Wanted(Some(ahead))).0;
    let (link, action) = link.step(99_000, LinkEvent::Seen(Sight::Camera));
    assert_eq!(
        (link.has_its_pipe(), action),
        (true, LinkAction::Wait(Some(1000)))
    );
    assert_eq!(
        link.step(100_000, LinkEvent::Timer).1,
        LinkAction::ClosePipe
    );
}
