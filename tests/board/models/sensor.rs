// SPDX-License-Identifier: GPL-2.0

//! What the image sensors have in common: power, 16-bit register addressing and frame timing.
//!
//! A broken rule is a violation, and its symptom depends on its kind. After a wrong power sequence
//! the chip does not answer. With a wrong mode it sends neither frames nor VD until its next
//! standby. With a link or a line too slow for a row it sends VD and no data. With a frame length,
//! an exposure or a gain out of range its frames start and never end.
//!
//! A chip loses its registers with a supply, a reset or a power-down, and keeps them while its
//! clock is stopped. Where the public drivers are silent, each limit is the most extreme value that
//! one of them ships, the first frame has the settings of the moment when it starts, and standby
//! cuts a frame short.

mod power;
mod readout;

use core::fmt;

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::{address_of, Checked, Chip, Form, Frame, Link, Nanos, PinInfo, World};
use crate::command::{milliseconds, number};
use crate::picture::{Bayer, Noise, Picture};
use crate::registers::{Pointer, Registers};
use power::Power;
use readout::Readout;

pub(crate) use readout::Period;

/// Indices into [`Design::PINS`].
pub(crate) mod pin {
    /// The three rails come first.
    pub(crate) const RAILS: usize = 3;
    pub(crate) const CLOCK: usize = 3;
    pub(crate) const RESET: usize = 4;
    pub(crate) const VD: usize = 5;
    /// The pin that [`super::Extra`] names.
    pub(crate) const EXTRA: usize = 6;
}

/// What a sensor's seventh pin is.
#[derive(PartialEq)]
pub(crate) enum Extra {
    Absent,
    PowerDown,
    Sync,
}

/// The input clock for which the chips' rates are documented.
const NOMINAL_CLOCK_HZ: u64 = 24_000_000;

/// What sets one sensor apart from another.
pub(crate) trait Design: Sized + Send {
    const ADDRESS: u8;
    const PINS: &'static [PinInfo];
    const EXTRA: Extra;
    /// The wait before the first access, if the rails came up with the chip out of reset.
    const SETTLE_WITHOUT_RESET: Nanos;

    fn new(node: &FwNode) -> Result<Self>;

    /// Returns to the power-on state.
    fn reset(&mut self, registers: &mut Registers);

    /// Takes on whatever state an earlier owner may have left, as `seed` decides.
    fn scramble(&mut self, registers: &mut Registers, seed: u64) {
        registers.scramble(seed, u16::MAX, &[]);
    }

    /// Takes a byte from the bus.
    fn write(&mut self, registers: &mut Registers, now: Nanos, address: u16, value: u8) -> Checked;

    /// Whether the registers ask for frames.
    fn streaming(&self, registers: &Registers) -> bool;

    /// Whether a frame waits for a rising edge on the sync pin.
    fn follows_sync(&self, _registers: &Registers) -> bool {
        false
    }

    /// Latches the settings at a frame boundary. An error halts the chip until it has been in
    /// standby.
    fn next_period(&mut self, registers: &mut Registers, start: &Start) -> Checked<Period>;

    /// Writes `key value` lines with the settings of the current frame.
    fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result;
}

/// The circumstances of a frame boundary.
pub(crate) struct Start {
    /// The stream starts here, so no earlier settings are on their way.
    pub(crate) first: bool,
    /// The view that the sensor looks at.
    pub(crate) scene: u8,
    /// The light on it, in percent of the usual.
    pub(crate) light: u16,
    pub(crate) noise: Noise,
    pub(crate) clock_hz: u32,
}

impl Start {
    /// The signal relative to that of the reference exposure, at unity gain in the usual light.
    pub(crate) fn brightness(&self, exposure: Nanos, gain: u64) -> u32 {
        crate::picture::brightness(exposure, gain * u64::from(self.light) / 100)
    }

    /// What a rate that is documented for a 24 MHz input clock comes to with the actual one.
    pub(crate) fn rate(&self, nominal_hz: u64) -> u64 {
        crate::ffi::mul_div(nominal_hz, self.clock_hz.into(), NOMINAL_CLOCK_HZ)
    }
}

/// The size and link of a raw mode, at the nominal input clock.
#[derive(Clone, Copy)]
pub(crate) struct Output {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) bits: u8,
    pub(crate) lanes: u8,
    pub(crate) lane_mbps: u32,
    pub(crate) gated_clock: bool,
}

impl Output {
    const RAW10: u8 = 0x2b;
    const RAW12: u8 = 0x2c;
    /// A long packet's header and checksum.
    const PACKET_OVERHEAD_BITS: u32 = 48;

    /// Whether the link sends a row in `ticks` of a clock of `tick_mhz`.
    pub(crate) fn row_fits(&self, ticks: u32, tick_mhz: u32) -> bool {
        let bits = u64::from(self.width * u32::from(self.bits) + Self::PACKET_OVERHEAD_BITS);
        let mbps = u64::from(self.lane_mbps * u32::from(self.lanes));
        bits * u64::from(tick_mhz) <= u64::from(ticks) * mbps
    }

    pub(crate) fn frame(&self, start: &Start, vc: u8, picture: Bayer) -> Frame {
        Frame {
            link: Link {
                frequency: start.rate(u64::from(self.lane_mbps) * 500_000),
                lanes: self.lanes,
                cphy: false,
                gated_clock: self.gated_clock,
            },
            vc,
            data_type: if self.bits == 12 {
                Self::RAW12
            } else {
                Self::RAW10
            },
            width: self.width,
            height: self.height,
            embedded_rows: 0,
            form: Form::Packets,
            duration: 0,
            picture: Picture::Bayer(picture),
        }
    }
}

pub(crate) struct Sensor<D> {
    design: D,
    address: u32,
    scene: u8,
    light: u16,
    noise: Noise,
    embedded_rows: u8,
    registers: Registers,
    pointer: Pointer,
    power: Power,
    readout: Readout,
    /// For how long after each reset it does not answer yet, and when that ends.
    boot_time: Nanos,
    booted_at: Nanos,
    /// It neither answers nor sends until its next reset.
    hung: bool,
    /// It runs as an earlier owner has left it, which is no fault of the present one.
    inherited: bool,
}

impl<D: Design> Sensor<D> {
    pub(crate) fn new(node: &FwNode) -> Result<Self> {
        let scene: u32 = node.property_read(c"sim,scene").or(0);
        if scene as usize >= crate::picture::SCENES {
            return Err(ERANGE);
        }
        let embedded_rows: u32 = node.property_read(c"sim,embedded-rows").or(0);
        Ok(Self {
            design: D::new(node)?,
            address: address_of(node, D::ADDRESS),
            scene: scene as u8,
            light: 100,
            noise: Noise::default(),
            embedded_rows: embedded_rows.try_into().map_err(|_| ERANGE)?,
            registers: Registers::new()?,
            pointer: Pointer::default(),
            power: Power::new(D::EXTRA == Extra::PowerDown, D::SETTLE_WITHOUT_RESET),
            readout: Readout::default(),
            boot_time: 0,
            booted_at: 0,
            hung: false,
            inherited: false,
        })
    }

    fn reset(&mut self, now: Nanos) {
        self.design.reset(&mut self.registers);
        (self.booted_at, self.hung) = (now + self.boot_time, false);
    }

    /// Starts or stops the frames, after a change of pins or registers.
    fn follow(&mut self, world: &mut dyn World) {
        self.inherited &= self.design.streaming(&self.registers);
        let wanted = self.power.running() && !self.hung && self.design.streaming(&self.registers);
        self.readout.switch(world, wanted);
        let triggered = self.design.follows_sync(&self.registers);
        self.readout.set_triggered(world.now(), triggered);
    }
}

impl<D: Design> Chip for Sensor<D> {
    fn pins(&self) -> &'static [PinInfo] {
        D::PINS
    }

    fn set_input(&mut self, world: &mut dyn World, pin: usize, level: u32) {
        if pin == pin::EXTRA && D::EXTRA == Extra::Sync {
            if level != 0 {
                self.readout.trigger(world.now());
            }
            return;
        }

        let was_awake = self.power.awake();
        if let Err(violation) = self.power.set_input(world.now(), pin, level) {
            world.violation(&violation);
        }
        match (was_awake, self.power.awake()) {
            (false, true) => self.reset(world.now()),
            (true, false) => self.registers.clear(),
            _ => {}
        }
        self.follow(world);
    }

    fn i2c_start(&mut self, world: &mut dyn World, address: u8, _read: bool) -> bool {
        if u32::from(address) != self.address {
            return false;
        }
        self.pointer.start();
        self.power
            .ready(world.now())
            .inspect_err(|violation| world.violation(violation))
            .is_ok()
            && !self.hung
            && world.now() >= self.booted_at
    }

    fn i2c_write(&mut self, world: &mut dyn World, byte: u8) -> bool {
        let now = world.now();
        if self.power.ready(now).is_err() {
            return false;
        }
        if let Some(address) = self.pointer.write(byte) {
            if let Err(violation) = self.design.write(&mut self.registers, now, address, byte) {
                world.violation(&violation);
            }
            self.follow(world);
        }
        true
    }

    fn i2c_read(&mut self, world: &mut dyn World) -> u8 {
        if self.power.ready(world.now()).is_err() {
            return 0xff;
        }
        self.registers.get(self.pointer.advance())
    }

    fn command(&mut self, world: &mut dyn World, words: &[&str]) -> Result {
        match words {
            ["boot_ms", time] => self.boot_time = milliseconds(time)?,
            ["light", percent] => self.light = number(percent)?,
            ["noise", codes] => self.noise.codes = number(codes)?,
            _ if !self.power.awake() => return Err(EINVAL),
            ["reset"] => self.reset(world.now()),
            ["hang"] => self.hung = true,
            ["scramble", seed] => {
                self.design.scramble(&mut self.registers, number(seed)?);
                self.inherited = true;
            }
            _ => return Err(EINVAL),
        }
        self.follow(world);
        Ok(())
    }

    fn deadline(&self) -> Option<Nanos> {
        self.readout.deadline()
    }

    fn run(&mut self, world: &mut dyn World) {
        self.readout.run(world, |first| {
            self.noise.seed = self.noise.seed.wrapping_add(1);
            let start = Start {
                noise: self.noise,
                first,
                scene: self.scene,
                light: self.light,
                clock_hz: self.power.clock_hz(),
            };
            if self.inherited {
                return Ok(Period::NOISE);
            }
            let mut period = self.design.next_period(&mut self.registers, &start)?;
            for (_, frame) in period.frames.iter_mut().flatten() {
                if frame.vc == 0 {
                    frame.embedded_rows = self.embedded_rows;
                }
            }
            Ok(period)
        });
    }

    fn next_register(&self, address: u32) -> Option<(u32, u8)> {
        self.registers.next_written(address)
    }

    fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "powered {}", u8::from(self.power.running()))?;
        self.readout.describe(out)?;
        self.design.describe(&self.registers, out)
    }
}
