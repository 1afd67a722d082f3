// SPDX-License-Identifier: GPL-2.0

//! Frames on their way from a source, through a pipe, to an output.

use core::{fmt, mem};

use super::output::{self, Transmitter, CONTROLLERS};
use super::pipe::{Header, Pipe, Source, FRAME_END, FRAME_START, PIPES};
use super::{doubling, Max96712};
use crate::chip::{Checked, Form, Frame, Violation, World, EMBEDDED};

/// The virtual channels that a source can use.
const CHANNELS: usize = 4;

/// All that the registers decide about a frame.
#[derive(Clone, Copy, PartialEq)]
struct Path {
    source: Source,
    controller: usize,
    to: Header,
    transmitter: Transmitter,
    wired: bool,
    /// The frame-end packet goes the same way as the pixels.
    ends: bool,
    /// So does embedded data.
    embeds: bool,
}

#[derive(Clone, Copy)]
struct Flight {
    from: Header,
    path: Path,
    mbps: u64,
    spoiled: bool,
}

#[derive(Default)]
pub(super) struct Video {
    flights: [[Option<Flight>; CHANNELS]; PIPES],
    /// A bit for each pipe whose set-up changed between two frames.
    disturbed: u8,
    /// A bit for each pipe, until it is read.
    pub(super) overflows: u8,
    pub(super) crc_errors: u8,
}

impl Video {
    /// The frames that a controller is sending, with their pipes.
    fn on(&mut self, controller: usize) -> impl Iterator<Item = (usize, &mut Flight)> {
        let pipes = self.flights.iter_mut().enumerate();
        pipes
            .flat_map(|(pipe, flights)| flights.iter_mut().flatten().map(move |one| (pipe, one)))
            .filter(move |(_, flight)| flight.path.controller == controller)
    }

    pub(super) fn is_sending(&mut self, controller: usize) -> bool {
        self.on(controller).next().is_some()
    }

    /// Spoils the frames that cannot share the output with the one that has just taken `path`.
    fn share(&mut self, path: &Path) -> Checked {
        let same_vc = |flight: &Flight| flight.path.to.vc == path.to.vc;
        if self
            .on(path.controller)
            .filter(|(_, flight)| same_vc(flight))
            .count()
            > 1
        {
            for (_, flight) in self.on(path.controller) {
                flight.spoiled |= same_vc(flight);
            }
            return Err(Violation::new("two frames at once on one virtual channel"));
        }

        let mbps: u64 = self
            .on(path.controller)
            .map(|(_, flight)| flight.mbps)
            .sum();
        if mbps > path.transmitter.capacity_mbps() {
            self.overflows |= self.on(path.controller).fold(0, |pipes, (pipe, flight)| {
                flight.spoiled = true;
                pipes | 1 << pipe
            });
            return Err(Violation::new("more video than the output carries"));
        }
        Ok(())
    }
}

impl Max96712 {
    fn pipe(&self, index: usize) -> Pipe<'_> {
        Pipe {
            registers: &self.registers,
            part: self.part,
            index,
        }
    }

    /// The enabled pipes that listen to a link.
    pub(super) fn pipes_of(&self, link: usize) -> impl Iterator<Item = Pipe<'_>> + Clone {
        (0..PIPES)
            .map(|index| self.pipe(index))
            .filter(move |pipe| pipe.enabled() && pipe.input().0 == link)
    }

    /// A frame has come from the link. Its pipes, and the other links, must be in the same mode.
    pub(super) fn check_modes(&self, world: &mut dyn World, link: usize) {
        let tunnelled = self.links[link].tunnelled;
        let differs = |pipe: Pipe<'_>| pipe.tunnel().is_some() != tunnelled;
        let mut running = (0..PIPES).filter(|&index| self.video_locked(index));
        if self.pipes_of(link).any(differs) {
            world.violation(&Violation::new("tunnel mode at one end only"));
        } else if self.pipes_of(link).next().is_some()
            && running.any(|index| differs(self.pipe(index)))
        {
            world.violation(&Violation::new("tunnel mode beside pixel mode"));
        }
    }

    /// A port's clock runs while the port is on, if it is forced or has video.
    pub(super) fn drive_clock_lanes(&self, world: &mut dyn World) {
        let forced = output::clocks_forced(&self.registers);
        let mut ports = [false; CONTROLLERS];
        for controller in 0..CONTROLLERS {
            let feeds = |index| self.video_locked(index) && self.pipe(index).feeds(controller);
            ports[self.outputs.port(controller)] |=
                self.outputs.running(&self.registers, controller)
                    && output::exists(&self.registers, controller).unwrap_or(false)
                    && (forced || (0..PIPES).any(feeds));
        }
        for (port, running) in (0..).zip(ports) {
            world.set_clock_lane(port, running);
        }
    }

    /// Where a pipe gets video from now. A generator that is on takes the place of the links.
    fn locked_source(&self, index: usize) -> Option<Source> {
        let (pipe, generator) = (self.pipe(index), index / 4);
        if !pipe.enabled() {
            return None;
        }
        let (link, mut stream) = pipe.input();
        let (streams, tunnel) = (self.links[link].streams, pipe.tunnel().is_some());
        if pipe.takes_any_stream() && streams != 0 {
            stream = streams.trailing_zeros();
        }
        let (source, live) = if self.generators[generator].selected(&self.registers) {
            (
                Source::Generator(generator),
                self.generators[generator].running() && !tunnel,
            )
        } else {
            (
                Source::Link(link, stream),
                streams >> stream & 1 != 0 && self.links[link].tunnelled == tunnel,
            )
        };
        live.then_some(source)
    }

    pub(super) fn video_locked(&self, pipe: usize) -> bool {
        self.locked_source(pipe).is_some()
    }

    /// The way that pixels with this header take out of the chip, if there is one.
    fn path(&self, index: usize, from: Header) -> Checked<Option<Path>> {
        let Some(source) = self.locked_source(index) else {
            return Ok(None);
        };
        let (pipe, registers) = (self.pipe(index), &self.registers);
        let pixels = pipe.route(from);
        let controller = pixels.controller;
        let directed = pipe.tunnel().is_some() || pipe.lookup(from).is_some();
        if directed && !output::exists(registers, controller)? {
            return Err(Violation::new("video mapped to a controller without PHYs"));
        }
        let Some(transmitter) = self.outputs.transmitter(registers, controller)? else {
            return Ok(None);
        };

        let goes_along = |data_type| {
            let entry = pipe.route(Header { data_type, ..from });
            entry.controller == controller
                && entry.to
                    == Header {
                        data_type,
                        ..pixels.to
                    }
        };
        if !goes_along(FRAME_START) {
            return Err(Violation::new("frame start is not mapped with its pixels"));
        }
        if pixels.to.vc > 3 && !transmitter.extended_vcs {
            return Err(Violation::new(
                "virtual channel above 3 without the extension",
            ));
        }
        Ok(Some(Path {
            source,
            controller,
            to: pixels.to,
            transmitter,
            wired: self.outputs.wired(registers, controller),
            ends: goes_along(FRAME_END),
            embeds: goes_along(EMBEDDED),
        }))
    }

    fn launch(&mut self, world: &mut dyn World, pipe: usize, frame: &Frame) -> Checked {
        let from = Header {
            vc: frame.vc,
            data_type: frame.data_type,
        };
        let slot = usize::from(frame.vc) % CHANNELS;
        let disturbed = self.video.disturbed >> pipe & 1 != 0;
        self.video.disturbed &= !(1 << pipe);
        self.video.flights[pipe][slot] = None;
        let Some(path) = self.path(pipe, from)? else {
            return Ok(());
        };

        let frame = Frame {
            embedded_rows: if path.embeds { frame.embedded_rows } else { 0 },
            ..*frame
        };
        let (stale, flagged) = match path.source {
            Source::Link(link, _) => (self.links[link].stale, self.links[link].pipe_errors),
            Source::Generator(_) => (false, false),
        };
        self.video.crc_errors |= u8::from(stale || flagged) << pipe;
        let restored = doubling::check(&self.registers, pipe, path.controller, &frame);
        let corrupt = stale || frame.form == Form::Garbled || restored.is_err();
        self.video.flights[pipe][slot] = Some(Flight {
            from,
            path,
            mbps: frame.mbps(),
            spoiled: disturbed || corrupt || !path.ends,
        });

        let counters = &mut self.outputs.counters[path.controller];
        counters.started = counters.started.wrapping_add(1);
        counters.packets = counters.packets.wrapping_add(1);
        let frame = Frame {
            link: path.transmitter.link(path.wired),
            vc: path.to.vc,
            data_type: path.to.data_type,
            form: Form::Packets,
            ..frame
        };
        world.frame_start(self.outputs.port(path.controller) as u32, &frame);

        self.video.share(&path)?;
        restored?;
        let unmapped = Violation::new("frame end is not mapped with its pixels");
        path.ends.then_some(()).ok_or(unmapped)
    }

    pub(super) fn frame_start(&mut self, world: &mut dyn World, source: Source, frame: &Frame) {
        for pipe in 0..PIPES {
            if self.locked_source(pipe) != Some(source) {
                continue;
            }
            if let Err(violation) = self.launch(world, pipe, frame) {
                world.violation(&violation);
            }
        }
    }

    pub(super) fn frame_end(&mut self, world: &mut dyn World, source: Source, vc: u8) {
        for flights in &mut self.video.flights {
            let slot = &mut flights[usize::from(vc) % CHANNELS];
            let landed = slot.take_if(|flight| flight.path.source == source);
            if let Some(Flight { path, .. }) = landed.filter(|flight| !flight.spoiled) {
                let counters = &mut self.outputs.counters[path.controller];
                counters.finished = counters.finished.wrapping_add(1);
                world.frame_end(self.outputs.port(path.controller) as u32, path.to.vc);
            }
        }
    }

    /// Cuts off the frames whose path is no longer the one that they started on.
    pub(super) fn recheck_frames(&mut self) {
        for pipe in 0..PIPES {
            if !self.video_locked(pipe) {
                self.video.disturbed &= !(1 << pipe);
            }
            for slot in 0..CHANNELS {
                let flight = mem::take(&mut self.video.flights[pipe][slot]);
                self.video.flights[pipe][slot] = flight.filter(|flight| {
                    self.path(pipe, flight.from)
                        .is_ok_and(|path| path == Some(flight.path))
                });
            }
        }
    }

    /// These bits of a register change. A running pipe loses its current frame, or else its next.
    pub(super) fn disturb_pipes(&mut self, address: u16, bits: u8) {
        for pipe in 0..PIPES {
            if !self.pipe(pipe).depends_on(address, bits) || !self.video_locked(pipe) {
                continue;
            }
            let mut between_frames = true;
            for flight in self.video.flights[pipe].iter_mut().flatten() {
                flight.spoiled = true;
                between_frames = false;
            }
            self.video.disturbed |= u8::from(between_frames) << pipe;
        }
    }

    /// Describes a link's video without naming pipes, which are a driver's own choice.
    pub(super) fn describe_routes(&self, link: usize, out: &mut dyn fmt::Write) -> fmt::Result {
        let pipes = self.pipes_of(link);
        let is_from_link = |source| matches!(source, Source::Link(..));
        let locked = |pipe: Pipe<'_>| self.locked_source(pipe.index).is_some_and(is_from_link);
        writeln!(
            out,
            "link{link}_video_lock {}",
            u8::from(pipes.clone().any(locked))
        )?;

        write!(out, "link{link}_route")?;
        let mut separator = "";
        for controller in pipes.clone().filter_map(|pipe| pipe.tunnel()) {
            write!(
                out,
                "{separator} tunnel to output{}",
                self.outputs.port(controller)
            )?;
            separator = ",";
        }
        let entries = pipes.flat_map(Pipe::entries);
        for entry in entries.filter(|entry| entry.from.data_type > FRAME_END) {
            let (from, to, port) = (entry.from, entry.to, self.outputs.port(entry.controller));
            write!(out, "{separator} vc{} 0x{:02x}", from.vc, from.data_type)?;
            write!(out, " to output{port} vc{} 0x{:02x}", to.vc, to.data_type)?;
            separator = ",";
        }
        writeln!(out, "{}", if separator.is_empty() { " none" } else { "" })
    }
}
