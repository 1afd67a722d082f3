// SPDX-License-Identifier: GPL-2.0

//! A serializer's CSI-2 input, and its pipes X, Y, Z and U onto the link.

use core::fmt;

use super::{Fault, Part, Serializer};
use crate::chip::{require, Checked, Frame, Link, Packet, Violation, World};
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
fn of_pipe(first: u16, stride: u16, pipe: u8) -> u16 {
    first + stride * u16::from(pipe)
}

pub(super) fn load_defaults(registers: &mut Registers, part: Part) {
    registers.set(TRANSMIT, 0x43);
    registers.set(PORT_SELECT, 0x64);
    registers.load(VC_MASK, &[0xff; 8]);
    registers.set(PIPE_START, 0x40);
    registers.load(RECEIVER, &[0x00, 0x30, 0xe0, 0x04]);
    for pipe in 0..PIPES {
        registers.set(of_pipe(STREAM_ID, 4, pipe), pipe);
        registers.set(of_pipe(PIPE_STATUS, 8, pipe), 0);
    }
    if part == Part::Max96717 {
        registers.set(TUNNEL, 0x80);
    }
}

/// Whether a change to this register breaks into the video.
pub(super) fn depends_on(address: u16) -> bool {
    matches!(address, TRANSMIT | STREAM_ID..=0x005f | PORT_SELECT..=LOWER_POLARITY | TUNNEL)
}

fn lanes(registers: &Registers) -> u8 {
    (registers.get(LANES) >> 4 & 3) + 1
}

fn pipe_takes(registers: &Registers, pipe: u8, frame: &Frame) -> bool {
    let filters = [0, 1]
        .map(|index| registers.get(of_pipe(TYPE_FILTERS, 2, pipe) + index))
        .map(|filter| (filter & 0x40 != 0).then_some(filter & 0x3f));
    registers.bit(PORT_SELECT, pipe.into())
        && registers.bit(PIPE_START, usize::from(4 + pipe))
        && registers.bit(of_pipe(VC_MASK, 2, pipe), frame.vc.into())
        && (filters == [None; 2] || filters.contains(&Some(frame.data_type)))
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
}

impl Video {
    pub(super) fn stop(&mut self, world: &mut dyn World) {
        self.clocked = 0;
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

    /// The value of a register that shows a pipe's pixel clock.
    pub(super) fn status(&self, address: u16, stored: u8) -> Option<u8> {
        let pipe = (0..PIPES).find(|&pipe| of_pipe(PIPE_STATUS, 8, pipe) == address)?;
        Some(stored & 0x7f | (self.clocked >> pipe & 1) << 7)
    }

    pub(super) fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "lanes {}", lanes(registers))?;
        writeln!(out, "pixel_clock {}", u8::from(self.clocked != 0))?;
        writeln!(out, "frames {}", self.frames)
    }
}

impl Serializer {
    fn check_input(&self, link: &Link) -> Checked {
        let get = |address| self.registers.get(address);
        let same = !link.cphy && link.lanes == lanes(&self.registers);
        require(same, LANES, "not the sensor's lane count")?;

        let map = get(UPPER_MAP) & 0xf0 | get(LOWER_MAP) & 0x0f;
        let inverted = get(UPPER_POLARITY) >> 2 & 0x0c | get(LOWER_POLARITY) & 0x03;
        let wired = self.wiring.carries(link.lanes, map, inverted, 0x0f)
            && self.registers.bit(LOWER_POLARITY, 2) == self.wiring.clock_inverted();
        require(wired, UPPER_MAP, "lane map or polarity is not the wiring's")
    }

    fn check_mode(&self) -> Checked {
        if self.part == Part::Max96717 {
            require(!self.registers.bit(TUNNEL, 7), TUNNEL, "tunnel mode is on")?;
            let set = self.registers.get(REGULATOR) & 0x70 == 0x10;
            require(set, REGULATOR, "regulator not set")?;
        }
        Ok(())
    }

    /// Passes a frame through the pipes, and returns the stream IDs that are to carry it.
    fn streams_for(&mut self, frame: &Frame) -> Checked<u8> {
        let registers = &self.registers;
        let listening = registers.bit(PORT_SELECT, 5) && !registers.bit(RECEIVER, 3);
        if !listening || !self.answers() || self.fault == Fault::Input {
            return Ok(0);
        }
        self.check_input(&frame.link)?;

        let mut streams = 0;
        for pipe in (0..PIPES).filter(|&pipe| pipe == PIPE_Z || self.part == Part::Max9295a) {
            if !pipe_takes(registers, pipe, frame) {
                continue;
            }
            self.video.clocked |= 1 << pipe;
            if registers.bit(TRANSMIT, usize::from(4 + pipe)) && self.fault != Fault::Output {
                self.check_mode()?;
                streams |= 1 << (registers.get(of_pipe(STREAM_ID, 4, pipe)) & 3);
            }
        }
        Ok(if self.locked { streams } else { 0 })
    }

    pub(super) fn frame_start(&mut self, world: &mut dyn World, frame: &Frame) {
        if usize::from(frame.vc) >= CHANNELS {
            return;
        }
        let streams = self
            .streams_for(frame)
            .inspect_err(|violation| world.violation(violation))
            .unwrap_or(0);
        let flights = &mut self.video.flights;
        flights[usize::from(frame.vc)] = Flight {
            streams,
            mbps: frame.mbps() * u64::from(streams.count_ones()),
            spoiled: false,
        };

        let payload_mbps = u64::from(self.carrier) * 2600 / 3;
        if flights.iter().map(|flight| flight.mbps).sum::<u64>() > payload_mbps {
            world.violation(&Violation::new("more video than the link carries"));
            flights.iter_mut().for_each(|flight| flight.spoiled = true);
        }
        for stream in (0..4).filter(|stream| streams >> stream & 1 != 0) {
            world.frame_start(stream, frame);
        }
    }
}
