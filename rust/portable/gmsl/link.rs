// SPDX-License-Identifier: GPL-2.0

//! The state machine of one GMSL2 link, from its camera's power to its video. `docs/max96712.md`
//! has the diagram.

use super::Pipe;
use crate::portable::backoff::{after, until, Backoff, Millis};

/// How often a link that is down is polled, and the time between attempts that fail.
pub const POLL_MS: u32 = 200;
/// How often a link is polled whose lock is expected at any moment.
const EAGER_POLL_MS: u32 = 2;
/// How often a link with video is polled. A serializer can lose its address without dropping the
/// link.
const VIDEO_POLL_MS: u32 = 1000;
/// The time from a failed poll of a link that is up to the poll that confirms the failure.
const CONFIRM_MS: u32 = 10;
/// How long a link may take to lock, or a sensor to start, before the camera is restarted.
pub const GRACE_MS: u32 = 2000;
/// How long each round of training lasts. Rounds 0 and 1 try the usual rate and the other with fast
/// polling. Rounds 2 and 3 then alternate between the two rates.
const ROUNDS_MS: [u32; 4] = [250, 250, GRACE_MS, 500];
const FIRST_PATIENT_ROUND: u8 = 2;
/// How long a reset link is left alone. Vendors' drivers that wait at all wait 50 ms or more.
const QUIET_MS: u32 = 40;
/// How long the deserializer takes to see a link go, after its serializer's reset.
const LINK_LOSS_MS: u32 = 20;
/// How long a restart leaves the supply off, for the camera's capacitors to drain.
pub const OFF_MS: u32 = 100;
/// The least time between two resets for errors in a pipe, and the most that it doubles to.
const CURE_PAUSE_MS: [u32; 2] = [10_000, 40_000];
/// How many good checks of a pipe bring the pause between its resets back to the least.
const SPELL: u8 = 10;
/// How many good checks show that video has been steady. `DARK` checks in a row without video show
/// that it has stopped.
const STEADY: u8 = 2;
const DARK: u8 = 3;

/// The pipe that a link is to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Want {
    /// The pipe's settings.
    pub pipe: Pipe,
    /// The link is to be reset once the pipe is set.
    pub reset: bool,
    /// If the pipe is set ahead of a stream that may not come, the time at which it is given up.
    pub expires: Option<Millis>,
    /// The camera has had steady video in this stream.
    pub had_video: bool,
}

/// What a poll of a link has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// The link is not locked.
    NoLock,
    /// The link is locked, but no serializer that has been set up answers.
    NoSerializer,
    /// The link is locked, and its serializer answers.
    Camera,
}

/// What a check of a pipe has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PipeVideo {
    /// Video without errors.
    Good,
    /// Errors, or pixels that do not arrive.
    Corrupt,
    /// The sensor sends nothing.
    Dark,
}

/// How a camera has been restarted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restart {
    /// The camera's supply has been switched off.
    Cut,
    /// The camera's serializer has been reset.
    Reset,
    /// The camera could not be restarted.
    Not,
}

/// An input of the state machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkEvent {
    /// Only time has passed.
    Timer,
    /// Something hints at a change, or somebody is about to rely on the link.
    Stirred,
    /// The deserializer has been set up anew, with the link at [`LinkMachine::usual_gbps`].
    ChipSetUp,
    /// This pipe is wanted, or none. A link that is not up takes no such request.
    Wanted(Option<Want>),
    /// The sensor has started, or has not answered its driver.
    SensorStarted(bool),
    /// [`LinkAction::Look`] is done.
    Seen(Sight),
    /// [`LinkAction::CheckPipe`] is done.
    Checked(PipeVideo),
    /// [`LinkAction::Restart`] or [`LinkAction::ResetSerializer`] is done.
    Restarted(Restart),
    /// Any other action is done.
    Done(LinkAction),
    /// An action has failed, for a reason that says nothing about the camera.
    Failed,
}

/// What is to be done next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkAction {
    /// Do nothing for this many milliseconds, or until an event.
    Wait(Option<u32>),
    /// Switch the camera's supply on.
    PowerOn,
    /// Poll the link: read its lock, and if it is up, check that the serializer answers.
    Look,
    /// Have the link train at this rate.
    SetRate(u8),
    /// Find a serializer that an earlier driver may have left at any address, and reset it.
    ResetSerializer,
    /// Give the serializer its alias and its settings.
    Admit,
    /// Set both ends of the pipe.
    OpenPipe(Pipe),
    /// Switch the pipe off.
    ClosePipe,
    /// Reset the link once.
    Retrain,
    /// Read the pipe's errors and its video lock.
    CheckPipe,
    /// Cut the camera's power, or else reset its serializer if the link is `locked`.
    Restart {
        /// The link has its lock.
        locked: bool,
    },
}

/// How far a link has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkState {
    /// The camera has no power.
    Off,
    /// The link has no lock.
    Training {
        /// The round of training, as an index into `ROUNDS_MS`.
        round: u8,
        /// When this round began.
        since: Millis,
    },
    /// The serializer lacks its alias and its settings.
    Locked,
    /// The camera is reachable over I2C, and has no pipe.
    Idle,
    /// The pipe is set, and the link is to be reset.
    Piped,
    /// The link has been reset, and transfers to the camera wait for its lock.
    Retraining {
        /// When the link was reset.
        since: Millis,
    },
    /// The pipe carries whatever the sensor sends.
    Open {
        /// When the pipe is checked next.
        check_at: Millis,
        /// How many checks have been good since the last error.
        good: u8,
        /// How many checks in a row have found no video.
        dark: u8,
    },
}

/// What the deserializer's pipe may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PipeContents {
    Nothing,
    Anything,
    Pipe(Pipe),
}

/// The state machine of one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkMachine {
    state: LinkState,
    want: Option<Want>,
    held: PipeContents,
    /// When the link is polled next. After a failure nothing is tried before `rest_until`.
    look_at: Option<Millis>,
    rest_until: Millis,
    /// The last poll failed, and a second has to confirm that. `ill` is set if the last check of
    /// the pipe found errors.
    doubted: bool,
    ill: bool,
    /// When errors in the pipe may next cause a reset, and the pause after that.
    cure: (Millis, u32),
    downtime: Backoff,
    failed_starts: Backoff,
    /// `downtime` or `failed_starts` has lasted for so long that the camera needs a restart.
    restart_due: bool,
    /// The camera has had power since before the probe, so its registers may hold anything.
    pub inherited: bool,
    has_two_rates: bool,
    /// The rate that the link last locked at, or that is tried first.
    pub usual_gbps: u8,
    /// The rate that the link has now.
    pub gbps: u8,
    /// How often the camera has come up. Each time, it has lost all earlier settings.
    pub arrivals: u32,
    /// How many resets the errors in the pipe have caused.
    pub cures: u32,
}

const EAGER: u8 = 0;

impl LinkMachine {
    /// Describes a link whose camera is not switched on yet.
    pub fn new(gbps: u8, has_two_rates: bool) -> Self {
        let [pause_ms, _] = CURE_PAUSE_MS;
        Self {
            state: LinkState::Off,
            want: None,
            held: PipeContents::Nothing,
            look_at: None,
            rest_until: 0,
            doubted: false,
            ill: false,
            cure: (0, pause_ms),
            downtime: Backoff::NONE,
            failed_starts: Backoff::NONE,
            restart_due: false,
            inherited: false,
            has_two_rates,
            usual_gbps: gbps,
            gbps,
            arrivals: 0,
            cures: 0,
        }
    }

    /// Returns how far the link has come.
    pub fn state(&self) -> LinkState {
        self.state
    }

    /// Returns the pipe that is wanted. A link forgets that when it loses its camera.
    pub fn want(&self) -> Option<Want> {
        self.want
    }

    /// Tells whether the serializer is at its alias, so that the link may be open to the host.
    pub fn is_up(&self) -> bool {
        self.lack().is_none()
    }

    /// Names the first thing that the link lacks, or returns `None` if it is up.
    pub fn lack(&self) -> Option<&'static str> {
        match self.state {
            LinkState::Off => Some("power"),
            LinkState::Training { .. } => Some("lock"),
            LinkState::Locked => Some("serializer"),
            _ => None,
        }
    }

    /// Tells whether one poll has missed the camera, and a second is still to come.
    pub fn is_doubted(&self) -> bool {
        self.doubted
    }

    /// Tells whether it will be known within moments whether the camera is there.
    pub fn is_undecided(&self) -> bool {
        self.doubted
            || matches!(self.state, LinkState::Training { round, .. } if round < FIRST_PATIENT_ROUND)
    }

    /// Tells whether the pipe is as it is wanted.
    pub fn has_its_pipe(&self) -> bool {
        match self.want {
            Some(_) => matches!(self.state, LinkState::Open { .. }),
            None => self.held == PipeContents::Nothing,
        }
    }

    /// Tells whether video that was steady has stopped, although the link is healthy.
    pub fn is_dark(&self) -> bool {
        let had_video = self.want.is_some_and(|want| want.had_video);
        matches!(self.state, LinkState::Open { good, dark: DARK.., .. } if had_video || good >= STEADY)
    }

    /// Returns the link after `event`, and what is to be done next.
    pub fn step(mut self, now: Millis, event: LinkEvent) -> (Self, LinkAction) {
        self.take_event(now, event);
        let has_expired = |want: &Want| want.expires.is_some_and(|time| time <= now);
        self.want = self.want.filter(|want| self.is_up() && !has_expired(want));
        let is_set = self
            .want
            .is_some_and(|want| self.held == PipeContents::Pipe(want.pipe));
        if !is_set && matches!(self.state, LinkState::Piped | LinkState::Open { .. }) {
            self.state = LinkState::Idle;
        }
        let action = self.action(now);
        if let LinkAction::OpenPipe(_) = action {
            self.held = PipeContents::Anything;
        }
        (self, action)
    }

    fn train(&mut self, now: Millis, round: u8, first_look_ms: u32) {
        (self.state, self.doubted) = (LinkState::Training { round, since: now }, false);
        self.look_at = Some(after(now, first_look_ms));
    }

    fn open(&mut self, now: Millis) {
        let check_at = after(now, VIDEO_POLL_MS);
        self.state = LinkState::Open {
            check_at,
            good: 0,
            dark: 0,
        };
        self.look_at = Some(check_at);
    }

    fn take_event(&mut self, now: Millis, event: LinkEvent) {
        match event {
            LinkEvent::Timer | LinkEvent::Done(LinkAction::Wait(_)) => (),
            LinkEvent::Stirred => match self.state {
                LinkState::Off => (),
                // The lock bit needs a moment to fall.
                LinkState::Retraining { since } => {
                    self.look_at = Some(now.max(after(since, EAGER_POLL_MS)));
                }
                // Two deserializers that trigger each other's polls over one address must not loop
                // for ever.
                LinkState::Locked => (),
                _ if self.is_undecided() => (),
                _ => (self.look_at, self.rest_until) = (Some(now), 0),
            },
            LinkEvent::ChipSetUp => {
                (self.gbps, self.held) = (self.usual_gbps, PipeContents::Nothing);
                (self.downtime, self.restart_due) = (Backoff::NONE, false);
                if self.state != LinkState::Off {
                    self.train(now, EAGER, EAGER_POLL_MS);
                    self.rest_until = 0;
                }
            }
            LinkEvent::Wanted(want) => {
                if want.is_none() {
                    self.cure = (0, CURE_PAUSE_MS[0]);
                }
                self.want = want;
                if self.is_up() {
                    self.rest_until = 0;
                }
            }
            LinkEvent::SensorStarted(true) => self.failed_starts = Backoff::NONE,
            LinkEvent::SensorStarted(false) => {
                self.restart_due |= self.is_up() && self.failed_starts.fail(now, GRACE_MS);
            }
            LinkEvent::Seen(sight) if self.is_up() => self.see_camera(now, sight),
            LinkEvent::Seen(sight) => self.see_lock(now, sight != Sight::NoLock),
            LinkEvent::Checked(video) => self.take_check(now, video),
            LinkEvent::Restarted(how) => {
                let round = if self.inherited {
                    EAGER
                } else {
                    FIRST_PATIENT_ROUND
                };
                match how {
                    Restart::Cut => {
                        (self.state, self.rest_until) = (LinkState::Off, after(now, OFF_MS))
                    }
                    Restart::Reset => self.train(now, round, LINK_LOSS_MS),
                    Restart::Not => (),
                }
                // A serializer that could not be searched for may still hold anything.
                self.inherited &= matches!(
                    (how, self.state),
                    (Restart::Not, LinkState::Training { .. })
                );
                (self.restart_due, self.doubted) = (false, false);
            }
            LinkEvent::Done(action) => self.finish(now, action),
            LinkEvent::Failed => {
                self.rest_until = after(now, POLL_MS);
                self.look_at = Some(now);
                if let LinkState::Retraining { since } = self.state {
                    // Transfers to the camera must not wait for a bus that stays jammed.
                    if now >= after(since, GRACE_MS) {
                        self.open(now);
                    }
                }
            }
        }
    }

    fn finish(&mut self, now: Millis, action: LinkAction) {
        match action {
            LinkAction::PowerOn => self.train(now, FIRST_PATIENT_ROUND, POLL_MS),
            LinkAction::SetRate(gbps) => self.gbps = gbps,
            LinkAction::Admit => {
                (self.state, self.look_at) = (LinkState::Idle, None);
                (self.arrivals, self.downtime) = (self.arrivals.wrapping_add(1), Backoff::NONE);
            }
            LinkAction::OpenPipe(pipe) => {
                self.held = PipeContents::Pipe(pipe);
                if self.ill || self.want.is_some_and(|want| want.reset) {
                    self.state = LinkState::Piped
                } else {
                    self.open(now)
                }
            }
            LinkAction::ClosePipe => self.held = PipeContents::Nothing,
            LinkAction::Retrain => {
                (self.state, self.ill) = (LinkState::Retraining { since: now }, false);
                self.look_at = Some(after(now, QUIET_MS));
            }
            _ => (),
        }
    }

    /// Handles the result of polling a link that is not up.
    fn see_lock(&mut self, now: Millis, locked: bool) {
        self.look_at = Some(after(now, POLL_MS));
        match self.state {
            // A link that has just locked gets its chance before any restart.
            LinkState::Training { .. } if locked => {
                (self.state, self.usual_gbps) = (LinkState::Locked, self.gbps);
                return;
            }
            LinkState::Training { round, since } => {
                let limit = ROUNDS_MS.get(usize::from(round)).copied().unwrap_or(0);
                if now >= after(since, limit) {
                    let round = match round {
                        EAGER if self.has_two_rates => 1,
                        FIRST_PATIENT_ROUND if self.has_two_rates => 3,
                        _ => FIRST_PATIENT_ROUND,
                    };
                    self.train(now, round, POLL_MS);
                }
            }
            _ if !locked => self.train(now, FIRST_PATIENT_ROUND, POLL_MS),
            _ => (),
        }
        if self.is_undecided() {
            self.look_at = Some(after(now, EAGER_POLL_MS));
        } else {
            self.restart_due |= self.downtime.fail(now, GRACE_MS);
        }
    }

    /// Handles the result of polling a link that is up.
    fn see_camera(&mut self, now: Millis, sight: Sight) {
        let was_doubted = core::mem::take(&mut self.doubted);
        match (sight, self.state) {
            (Sight::Camera, LinkState::Retraining { .. }) => self.open(now),
            (Sight::Camera, _) => self.look_at = self.want.map(|_| after(now, VIDEO_POLL_MS)),
            (Sight::NoLock, LinkState::Retraining { since }) if now < after(since, GRACE_MS) => {
                self.look_at = Some(after(now, EAGER_POLL_MS));
            }
            _ if !was_doubted => {
                (self.doubted, self.look_at) = (true, Some(after(now, CONFIRM_MS)))
            }
            (Sight::NoLock, _) => self.train(now, FIRST_PATIENT_ROUND, POLL_MS),
            (Sight::NoSerializer, _) => {
                (self.state, self.look_at) = (LinkState::Locked, Some(after(now, POLL_MS)));
            }
        }
    }

    fn take_check(&mut self, now: Millis, video: PipeVideo) {
        let LinkState::Open { good, dark, .. } = self.state else {
            return;
        };
        let (good, dark) = match video {
            PipeVideo::Good => (good.saturating_add(1), 0),
            PipeVideo::Dark => (good, dark.saturating_add(1)),
            PipeVideo::Corrupt => (0, 0),
        };
        let check_at = after(now, VIDEO_POLL_MS);
        (self.state, self.look_at) = (
            LinkState::Open {
                check_at,
                good,
                dark,
            },
            Some(check_at),
        );
        let ([least_ms, most_ms], (cure_at, pause_ms)) = (CURE_PAUSE_MS, self.cure);
        let was_ill = core::mem::replace(&mut self.ill, video == PipeVideo::Corrupt);
        if good >= SPELL {
            self.cure = (0, least_ms);
        } else if was_ill && self.ill && now >= cure_at {
            self.cure = (
                after(now, pause_ms),
                pause_ms.saturating_mul(2).min(most_ms),
            );
            (self.state, self.cures) = (LinkState::Idle, self.cures.saturating_add(1));
        }
    }

    fn action(&self, now: Millis) -> LinkAction {
        let is_due = |time: Millis| time <= now;
        let check_at = match (self.state, self.want) {
            (LinkState::Open { check_at, .. }, Some(Want { expires: None, .. })) => Some(check_at),
            _ => None,
        };
        let gbps = match self.state {
            LinkState::Training { round: 1 | 3, .. } if self.usual_gbps == 6 => 3,
            LinkState::Training { round: 1 | 3, .. } => 6,
            LinkState::Training { .. } => self.usual_gbps,
            _ => self.gbps,
        };
        match (self.state, self.want) {
            _ if !is_due(self.rest_until) => LinkAction::Wait(Some(until(now, self.rest_until))),
            (LinkState::Off, _) => LinkAction::PowerOn,
            (_, None) if self.held != PipeContents::Nothing => LinkAction::ClosePipe,
            (state, _) if self.restart_due => LinkAction::Restart {
                locked: !matches!(state, LinkState::Training { .. }),
            },
            _ if gbps != self.gbps => LinkAction::SetRate(gbps),
            _ if self.look_at.is_some_and(is_due) => LinkAction::Look,
            (LinkState::Locked, _) if self.inherited => LinkAction::ResetSerializer,
            (LinkState::Locked, _) => LinkAction::Admit,
            (LinkState::Idle, Some(want)) if !self.doubted => LinkAction::OpenPipe(want.pipe),
            (LinkState::Piped, _) if !self.doubted => LinkAction::Retrain,
            _ if !self.doubted && check_at.is_some_and(is_due) => LinkAction::CheckPipe,
            _ => {
                let expires = self.want.and_then(|want| want.expires);
                let times = [self.look_at, check_at.filter(|_| !self.doubted), expires];
                LinkAction::Wait(
                    times
                        .into_iter()
                        .flatten()
                        .min()
                        .map(|time| until(now, time)),
                )
            }
        }
    }
}
