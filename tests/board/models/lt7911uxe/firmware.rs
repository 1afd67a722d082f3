// SPDX-License-Identifier: GPL-2.0

//! The microcontroller's work: it locks to the signal, reports it, and runs the CSI-2 output.
//!
//! Each change of the mailbox pulses INT. A change of timing, format, ports or byte clock shows as
//! a loss of signal, and then as "video ready". If the stream register is still set by then, the
//! output restarts with the new timing. Frames that do not fit the link start and never end.

use core::fmt;

use kernel::error::{code::EINVAL, Result};

use super::mailbox::{self, Mailbox};
use super::signal::{Signal, Video};
use crate::chip::{require, Checked, Nanos, World, MILLISECOND};
use crate::command::{choice, milliseconds, name_of, number};
use crate::raster::{Edge, Scan};

const PULSE: Nanos = 50 * MILLISECOND;
const PULSE_GAP: Nanos = 10 * MILLISECOND;
const LOCK_TIME: Nanos = 200 * MILLISECOND;
const HDR_TIME: Nanos = 500 * MILLISECOND;

#[derive(Clone, Copy, PartialEq)]
enum Build {
    Normal,
    /// It ignores the stream register.
    FreeRunning,
    Blank,
}

const BUILDS: &[(&str, Build)] = &[
    ("normal", Build::Normal),
    ("free-running", Build::FreeRunning),
    ("blank", Build::Blank),
];

/// Whether the mailbox is complete only when INT rises again.
const LATENESS: &[(&str, bool)] = &[("early", false), ("late", true)];

/// Pulses on INT, one after another.
#[derive(Default)]
struct Interrupt {
    due: u32,
    low: bool,
    /// The end of a pulse, or of the gap after it.
    busy_until: Option<Nanos>,
}

impl Interrupt {
    /// Returns whether a pulse begins.
    fn run(&mut self, now: Nanos) -> bool {
        if self.busy_until.take_if(|time| *time <= now).is_some() && self.low {
            self.low = false;
            self.busy_until = Some(now + PULSE_GAP);
        }
        let begins = self.busy_until.is_none() && self.due != 0;
        if begins {
            self.due -= 1;
            self.low = true;
            self.busy_until = Some(now + PULSE);
        }
        begins
    }
}

/// Video that the bridge is locking to, or has locked to.
#[derive(Clone, Copy)]
struct Input {
    video: Video,
    ready_at: Nanos,
    /// Until then, the window shows the timing even if the source sends HDR.
    hdr_at: Nanos,
}

pub(super) struct Firmware {
    build: Build,
    late_mailbox: bool,
    boot_time: Nanos,
    lock_time: Nanos,
    hdr_time: Nanos,

    pub(super) mailbox: Mailbox,
    /// What the mailbox holds once it is complete.
    report: Mailbox,
    booted_at: Nanos,
    input: Option<Input>,
    served_at: Nanos,
    interrupt: Interrupt,
    scan: Option<Scan>,
    pulses: u32,
    frames: u32,
}

impl Firmware {
    pub(super) fn new() -> Self {
        Self {
            build: Build::Normal,
            late_mailbox: false,
            boot_time: 0,
            lock_time: LOCK_TIME,
            hdr_time: HDR_TIME,
            mailbox: Mailbox::EMPTY,
            report: Mailbox::EMPTY,
            booted_at: 0,
            input: None,
            served_at: 0,
            interrupt: Interrupt::default(),
            scan: None,
            pulses: 0,
            frames: 0,
        }
    }

    pub(super) fn reset(&mut self, world: &mut dyn World) {
        (self.mailbox, self.report) = (Mailbox::EMPTY, Mailbox::EMPTY);
        self.booted_at = world.now() + self.boot_time;
        self.input = None;
        self.interrupt = Interrupt::default();
        self.stop_output(world);
    }

    pub(super) fn interrupting(&self) -> bool {
        self.interrupt.low
    }

    pub(super) fn stream_wanted(&self) -> bool {
        self.mailbox.stream != 0
    }

    /// Takes the host's write to the stream register.
    pub(super) fn switch_output(&mut self, value: u8) -> Checked {
        self.mailbox.stream = value;
        let locked = self.input.filter(|input| input.ready_at <= self.served_at);
        let fits = value == 0 || locked.is_none_or(|input| input.video.fits_link());
        require(
            fits,
            mailbox::STREAM,
            "started for a signal that does not fit the link",
        )
    }

    /// Cuts the current frame short.
    pub(super) fn stop_output(&mut self, world: &mut dyn World) {
        if self.scan.take().is_some() {
            world.note(c"streaming", 0);
        }
    }

    /// Does what is due. With `at_once`, a change of the signal shows without the usual waits.
    pub(super) fn serve(&mut self, world: &mut dyn World, signal: &Signal, at_once: bool) {
        let now = world.now();
        self.served_at = now;
        if self.build == Build::Blank || now < self.booted_at {
            return;
        }
        self.follow_input(world, signal, at_once);
        let locked = self.input.filter(|input| input.ready_at <= now);

        self.report.sign();
        let before = self.report;
        match locked {
            Some(input) => (self.report).report(signal, signal.hdr && input.hdr_at <= now),
            None => self.report.report_loss(),
        }
        if self.report != before {
            world.note(c"status", self.report.status().into());
            self.interrupt.due = self.interrupt.due.max(1);
        }
        self.pulses = self.pulses.wrapping_add(self.interrupt.run(now).into());
        let announcing = self.interrupt.low || self.interrupt.due != 0;
        self.mailbox
            .show(&self.report, !(self.late_mailbox && announcing));

        let wanted = self.stream_wanted() || self.build == Build::FreeRunning;
        if wanted && locked.is_some() && signal.video.raster().is_possible() {
            self.run_output(world, signal);
        } else {
            self.stop_output(world);
        }
    }

    fn follow_input(&mut self, world: &mut dyn World, signal: &Signal, at_once: bool) {
        let now = world.now();
        let video = signal.cable.then_some(signal.video);
        if video != self.input.map(|input| input.video) {
            let ready_at = now + if at_once { 0 } else { self.lock_time };
            self.input = video.map(|video| Input {
                video,
                ready_at,
                hdr_at: ready_at + self.hdr_time,
            });
            self.stop_output(world);
        } else if let Some(input) = self.input.as_mut().filter(|_| at_once) {
            input.hdr_at = now;
        }
    }

    fn run_output(&mut self, world: &mut dyn World, signal: &Signal) {
        let scan = self.scan.get_or_insert_with(|| {
            world.note(c"streaming", 1);
            Scan::new(signal.video.raster(), world.now())
        });
        match scan.step(world.now()) {
            Some(Edge::Start) => {
                self.frames = self.frames.wrapping_add(1);
                world.note(c"frame", self.frames);
                for port in 0..signal.video.ports {
                    world.frame_start(port.into(), &signal.video.frame(signal.content, port));
                }
            }
            Some(Edge::End) if signal.video.fits_link() => {
                (0..signal.video.ports).for_each(|port| world.frame_end(port.into(), 0))
            }
            Some(Edge::End) | None => {}
        }
    }

    pub(super) fn deadline(&self) -> Option<Nanos> {
        let waits = self
            .input
            .iter()
            .flat_map(|input| [input.ready_at, input.hdr_at]);
        waits
            .chain([self.booted_at])
            .filter(|&time| time > self.served_at)
            .chain(self.interrupt.busy_until)
            .chain(self.scan.as_ref().map(Scan::deadline))
            .min()
    }

    pub(super) fn command(&mut self, world: &mut dyn World, words: &[&str]) -> Result {
        match words {
            ["firmware", build] => {
                self.build = choice(build, BUILDS)?;
                self.reset(world);
            }
            ["mailbox", when] => self.late_mailbox = choice(when, LATENESS)?,
            ["boot_ms", time] => self.boot_time = milliseconds(time)?,
            ["lock_ms", time] => self.lock_time = milliseconds(time)?,
            ["hdr_ms", time] => self.hdr_time = milliseconds(time)?,
            ["storm", pulses] => self.interrupt.due = number(pulses)?,
            _ => return Err(EINVAL),
        }
        Ok(())
    }

    pub(super) fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "firmware {}", name_of(self.build, BUILDS))?;
        writeln!(out, "status 0x{:02x}", self.mailbox.status())?;
        writeln!(out, "pulses {}", self.pulses)?;
        writeln!(out, "stream_register {}", self.mailbox.stream)?;
        writeln!(out, "streaming {}", u8::from(self.scan.is_some()))?;
        writeln!(out, "frames {}", self.frames)
    }
}
