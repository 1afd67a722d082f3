// SPDX-License-Identifier: GPL-2.0

//! A serializer's CSI-2 input, and its pipes X, Y, Z and U onto the link.
//!
//! It is assumed that a pipe without a type filter accepts every type, and that embedded data
//! travels only in the pipe of its picture. Tunnel mode has no filtering, doubling or padding.

use core::fmt;

use super::width::{self, Width};
use super::{Fault, Part, Serializer};
use crate::chip::{require, Checked, Form, Frame, Link, Packet, Violation, World, EMBEDDED};
use crate::registers::Registers;

const TRANSMIT: u16 = 0x0002;
const STREAM_ID: u16 = 0x0053;
const PIPE_STATUS: u16 = 0x0102;
const REGULATOR: u16 = 0x0302;
const PORT_SELECT: u16 = 0x0308;
const VC_MASK: u16 = 0x0309;
const PIPE_START: u16 = 0x0311;
const TYPE_FILTERS: u16 = 0x0314;
const RECEIVER: u16 = 0x0330;
const LANES: u16 = 0x0331;
const UPPER_MAP: u16 = 0x0332;
const LOWER_MAP: u16 = 0x0333;
const UPPER_POLARITY: u16 = 0x0334;
const LOWER_POLARITY: u16 = 0x0335;
const TUNNEL: u16 = 0x0383;

const PIPES: u8 = 4;
const PIPE_Z: u8 = 2;
const CHANNELS: usize = 4;

/// The register of a pipe, if those of neighbouring pipes are `stride` apart.
pub(super) fn of_pipe(first: u16, stride: u16, pipe: u8) -> u16 {
    first + stride * u16::from(pipe)
}

pub(super) fn load_defaults(registers: &mut Registers, part: &Part) {
    registers.set(TRANSMIT, 0x43);
    registers.set(PORT_SELECT, 0x64);
    registers.load(VC_MASK, &[0xff; 8]);
    registers.set(PIPE_START, 0x40);
    registers.load(RECEIVER, &[0x00, 0x30, 0xe0, 0x04]);
    for pipe in 0..PIPES {
        registers.set(of_pipe(STREAM_ID, 4, pipe), pipe);
        width::load_defaults(registers, pipe);
    }
    if part.tunnels {
        registers.set(TUNNEL, 0x80);
    }
}

/// Leaves pipe Z with filters, doubling and padding that suit no sensor on the board.
pub(super) fn load_stale(registers: &mut Registers) {
    registers.load(of_pipe(TYPE_FILTERS, 2, PIPE_Z), &[0x64, 0x6a]);
    width::load_stale(registers, PIPE_Z);
}

/// Whether a change to this register breaks into the video.
pub(super) fn depends_on(address: u16) -> bool {
    matches!(address, TRANSMIT | STREAM_ID..=0x005f | PORT_SELECT..=LOWER_POLARITY | TUNNEL)
}

fn lanes(registers: &Registers) -> u8 {
    (registers.get(LANES) >> 4 & 3) + 1
}

/// A frame on its way over the link.
#[derive(Clone, Copy, Default)]
struct Flight {
    /// A bit for each stream ID that carries it.
    streams: u8,
    mbps: u64,
    spoiled: bool,
}

#[derive(Default)]
pub(super) struct Video {
    /// A bit for each pipe that sees a pixel clock.
    clocked: u8,
    flights: [Flight; CHANNELS],
    frames: u32,
    /// The frames that came faster than their pipe or the link can take them.
    bursts: u32,
    /// The log has had one of them since the video last stopped.
    burst_noted: bool,
}

impl Video {
    pub(super) fn stop(&mut self, world: &mut dyn World) {
        self.clocked = 0;
        self.burst_noted = false;
        self.flights = Default::default();
        world.send_up(Packet::Idle);
    }

    pub(super) fn frame_end(&mut self, world: &mut dyn World, vc: u8) {
        let Some(flight) = self.flights.get_mut(usize::from(vc)).map(core::mem::take) else {
            return;
        };
        for stream in (0..4).filter(|stream| !flight.spoiled && flight.streams >> stream & 1 != 0) {
            world.frame_end(stream, vc);
            self.frames = self.frames.wrapping_add(1);
        }
    }

    /// No source says what a chip does with such a frame, so it is counted and left whole.
    fn count_burst(&mut self, world: &mut dyn World) {
        self.bursts = self.bursts.wrapping_add(1);
        if !core::mem::replace(&mut self.burst_noted, true) {
            world.note(c"burst", self.bursts);
        }
    }

    /// The value of a register that shows a pipe's pixel clock.
    pub(super) fn status(&self, address: u16, stored: u8) -> Option<u8> {
        let pipe = (0..PIPES).find(|&pipe| of_pipe(PIPE_STATUS, 8, pipe) == address)?;
        Some(stored & 0x7f | (self.clocked >> pipe & 1) << 7)
    }

    pub(super) fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "lanes {}", lanes(registers))?;
        writeln!(out, "pixel_clock {}", u8::from(self.clocked != 0))?;
        writeln!(out, "bursts {}", self.bursts)?;
        writeln!(out, "frames {}", self.frames)
    }
}

impl Serializer {
    fn check_input(&self, link: &Link) -> Checked {
        let get = |address| self.registers.get(address);
        let same = !link.cphy && link.lanes == lanes(&self.registers);
        require(same, LANES, "not the sensor's lane count")?;
        if !self.part.flexible_input {
            require(link.lanes != 3, LANES, "three lanes")?;
            require(!link.gated_clock, RECEIVER, "a non-continuous clock")?;
        }

        let map = get(UPPER_MAP) & 0xf0 | get(LOWER_MAP) & 0x0f;
        let inverted = get(UPPER_POLARITY) >> 2 & 0x0c | get(LOWER_POLARITY) & 0x03;
        let wired = self.wiring.carries(link.lanes, map, inverted, 0x0f)
            && self.registers.bit(LOWER_POLARITY, 2) == self.wiring.clock_inverted();
        require(wired, UPPER_MAP, "lane map or polarity is not the wiring's")
    }

    pub(super) fn tunnels(&self) -> bool {
        self.part.tunnels && self.registers.bit(TUNNEL, 7)
    }

    fn filters_pass(&self, pipe: u8, data_type: u8) -> bool {
        let first = of_pipe(TYPE_FILTERS, 2, pipe);
        let mut types = [first, first + 1]
            .into_iter()
            .chain(self.part.more_filters.iter().copied())
            .map(|address| self.registers.get(address))
            .filter_map(|filter| (filter & 0x40 != 0).then_some(filter & 0x3f))
            .peekable();
        types.peek().is_none() || types.any(|passed| passed == data_type)
    }

    fn pipe_takes(&self, pipe: u8, frame: &Frame) -> bool {
        let registers = &self.registers;
        let wanted = registers.bit(of_pipe(VC_MASK, 2, pipe), frame.vc.into())
            && self.filters_pass(pipe, frame.data_type);
        self.part.pipes >> pipe & 1 != 0
            && registers.bit(PORT_SELECT, pipe.into())
            && registers.bit(PIPE_START, usize::from(4 + pipe))
            && (wanted || self.tunnels())
    }

    /// Passes a frame through the pipes, and returns a bit for each that is to send it.
    fn pipes_for(&mut self, frame: &Frame) -> Checked<u8> {
        let registers = &self.registers;
        let listening = registers.bit(PORT_SELECT, 5) && !registers.bit(RECEIVER, 3);
        if !listening || !self.answers() || self.fault == Fault::Input {
            return Ok(0);
        }
        self.check_input(&frame.link)?;

        let mut pipes = 0;
        for pipe in 0..PIPES {
            if !self.pipe_takes(pipe, frame) {
                continue;
            }
            self.video.clocked |= 1 << pipe;
            if registers.bit(TRANSMIT, usize::from(4 + pipe)) && self.fault != Fault::Output {
                let set = !self.part.needs_regulator || registers.get(REGULATOR) & 0x70 == 0x10;
                require(set, REGULATOR, "regulator not set")?;
                pipes |= 1 << pipe;
            }
        }
        Ok(if self.locked { pipes } else { 0 })
    }

    /// Returns the frame as the pipe puts it on the link, and what it costs there in Mb/s.
    fn pack(&mut self, world: &mut dyn World, pipe: u8, mut frame: Frame) -> (Frame, u64) {
        let (mut mbps, mut keeps_up) = (frame.mbps(), width::burst_fits(&frame, self.carrier));
        if !self.tunnels() {
            if !self.filters_pass(pipe, EMBEDDED) {
                frame.embedded_rows = 0;
            }
            frame.form = match Width::of(&self.registers, pipe, &frame) {
                Ok(width) => {
                    (mbps, keeps_up) = (width.mbps(&frame), width.keeps_up(&frame, self.carrier));
                    Form::Pixels {
                        doubled: width.doubled,
                    }
                }
                Err(violation) => {
                    world.violation(&violation);
                    Form::Garbled
                }
            };
        }
        if !keeps_up {
            self.video.count_burst(world);
        }
        (frame, mbps)
    }

    pub(super) fn frame_start(&mut self, world: &mut dyn World, frame: &Frame) {
        if usize::from(frame.vc) >= CHANNELS {
            return;
        }
        let pipes = self
            .pipes_for(frame)
            .inspect_err(|violation| world.violation(violation))
            .unwrap_or(0);

        let mut flight = Flight::default();
        for pipe in (0..PIPES).filter(|pipe| pipes >> pipe & 1 != 0) {
            let stream = self.registers.get(of_pipe(STREAM_ID, 4, pipe)) & 3;
            if flight.streams >> stream & 1 == 0 {
                let (packed, mbps) = self.pack(world, pipe, *frame);
                flight.streams |= 1 << stream;
                flight.mbps += mbps;
                world.frame_start(stream.into(), &packed);
            }
        }

        let flights = &mut self.video.flights;
        flights[usize::from(frame.vc)] = flight;
        if flights.iter().map(|flight| flight.mbps).sum::<u64>() > width::payload_mbps(self.carrier)
        {
            world.violation(&Violation::new("more video than the link carries"));
            flights.iter_mut().for_each(|flight| flight.spoiled = true);
        }
    }
}
