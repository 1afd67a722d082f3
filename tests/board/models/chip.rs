// SPDX-License-Identifier: GPL-2.0

//! What a chip is to its surroundings, and they to it.

use core::fmt;

use kernel::{device::property::FwNode, prelude::*};

use crate::picture::Picture;

/// A time on the board's clock, or a duration, in nanoseconds.
pub(crate) type Nanos = u64;

pub(crate) const MICROSECOND: Nanos = 1_000;
pub(crate) const MILLISECOND: Nanos = 1_000 * MICROSECOND;
pub(crate) const SECOND: Nanos = 1_000 * MILLISECOND;

/// `enum sim_pin_kind`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) enum PinKind {
    Supply,
    Input,
    Output,
}

/// A pin's name and kind. Its level is 0 or 1, or for a clock the rate in Hz.
pub(crate) type PinInfo = (&'static CStr, PinKind);

/// The physical layer that a frame is sent on.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Link {
    /// In Hz, as `V4L2_CID_LINK_FREQ` counts it.
    pub(crate) frequency: u64,
    pub(crate) lanes: u8,
    pub(crate) cphy: bool,
    /// The clock lane stops between packets.
    pub(crate) gated_clock: bool,
}

/// The data type of embedded data.
pub(crate) const EMBEDDED: u8 = 0x12;

/// What a frame has been turned into for the way that it is on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// CSI-2 packets, on their own lanes or in a GMSL2 tunnel.
    Packets,
    /// On a GMSL2 link in pixel mode.
    Pixels { doubled: bool },
    /// Likewise, from a pipe whose width does not suit it.
    Garbled,
}

/// A CSI-2 frame.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) link: Link,
    pub(crate) vc: u8,
    pub(crate) data_type: u8,
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Rows of embedded data before the picture, with a byte for each of its columns.
    pub(crate) embedded_rows: u8,
    pub(crate) form: Form,
    /// From its first row to its last.
    pub(crate) duration: Nanos,
    pub(crate) picture: Picture,
}

impl Frame {
    /// The rate of its pixels while it lasts, which is what a chip with line buffers must carry.
    pub(crate) fn mbps(&self) -> u64 {
        let pixels = u64::from(self.width) * u64::from(self.height);
        pixels * u64::from(self.picture.bits_per_pixel()) * MICROSECOND / self.duration.max(1)
    }
}

/// What passes between a chip and the chips on its own buses, besides I2C.
#[derive(Clone, Copy)]
pub(crate) enum Packet {
    /// On a GMSL2 link, `port` is the stream ID.
    FrameStart {
        port: u32,
        frame: Frame,
    },
    FrameEnd {
        port: u32,
        vc: u8,
    },
    /// The sender's video has stopped, and its unfinished frames are lost.
    Idle,
    /// The rate at which a serializer transmits, in Gb/s, or 0.
    Carrier(u8),
    /// A GMSL2 link's reverse channel, with a bit for the level of each GPIO ID.
    Reverse {
        locked: bool,
        gpios: u32,
    },
}

/// A broken rule, and the register that breaks it if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Violation {
    rule: &'static str,
    register: Option<u16>,
}

impl Violation {
    pub(crate) const fn new(rule: &'static str) -> Self {
        Self {
            rule,
            register: None,
        }
    }

    pub(crate) const fn at(register: u16, rule: &'static str) -> Self {
        Self {
            rule,
            register: Some(register),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(register) = self.register {
            write!(f, "0x{register:04x}: ")?;
        }
        f.write_str(self.rule)
    }
}

/// The outcome of checking a chip's rules.
pub(crate) type Checked<T = ()> = Result<T, Violation>;

/// Fails with `rule`, blaming `register`, unless `holds`.
pub(crate) fn require(holds: bool, register: u16, rule: &'static str) -> Checked {
    holds.then_some(()).ok_or(Violation::at(register, rule))
}

/// A chip's surroundings.
pub(crate) trait World {
    fn now(&self) -> Nanos;

    /// Drives the pin that has this index in [`Chip::pins`].
    fn set_output(&mut self, pin: usize, level: u32);

    /// Frames go to the receiver on `port`, or up as packets.
    fn frame_start(&mut self, port: u32, frame: &Frame);

    /// Ends the frame on a virtual channel. A frame that never ends is lost.
    fn frame_end(&mut self, port: u32, vc: u8);

    /// Tells the receiver on `port` whether the clock lane has left the stop state, LP-11.
    fn set_clock_lane(&mut self, port: u32, running: bool);

    /// Sends to the chip on whose bus this one is. It arrives after this call, at the same time.
    fn send_up(&mut self, packet: Packet);

    /// Sends to the chips on one of this chip's own buses.
    fn send_down(&mut self, port: u32, packet: Packet);

    /// Calls [`Chip::i2c_start`] for the chips on one of this chip's own buses.
    fn bus_start(&mut self, port: u32, address: u8, read: bool) -> bool;

    fn bus_write(&mut self, port: u32, byte: u8) -> bool;

    fn bus_read(&mut self, port: u32) -> u8;

    /// Adds a line to the log.
    fn note(&mut self, what: &'static CStr, value: u32);

    fn violation(&mut self, text: &dyn fmt::Display);
}

/// A chip on an I2C bus.
pub(crate) trait Chip: Send {
    /// All pins start low.
    fn pins(&self) -> &'static [PinInfo] {
        &[]
    }

    /// The level of the pin that has this index in [`Chip::pins`] has changed.
    fn set_input(&mut self, _world: &mut dyn World, _pin: usize, _level: u32) {}

    /// A message starts, for whichever chip. Returns whether this one acknowledges.
    fn i2c_start(&mut self, world: &mut dyn World, address: u8, read: bool) -> bool;

    /// The next byte of an acknowledged message. Returns whether the chip acknowledges it.
    fn i2c_write(&mut self, world: &mut dyn World, byte: u8) -> bool;

    /// The next byte of an acknowledged message.
    fn i2c_read(&mut self, world: &mut dyn World) -> u8;

    /// A packet has come from the bus with this port number, or from above.
    fn receive(&mut self, _world: &mut dyn World, _port: u32, _packet: &Packet) {}

    /// A test has written these words to the chip's `control` file.
    fn command(&mut self, _world: &mut dyn World, _words: &[&str]) -> Result {
        Err(EINVAL)
    }

    /// When the chip next does something by itself.
    fn deadline(&self) -> Option<Nanos> {
        None
    }

    /// The deadline has come.
    fn run(&mut self, _world: &mut dyn World) {}

    /// The address and value of the first register from `address` on that holds a value.
    fn next_register(&self, address: u32) -> Option<(u32, u8)>;

    /// Writes `key value` lines for the chip's `state` file.
    fn describe(&self, _out: &mut dyn fmt::Write) -> fmt::Result {
        Ok(())
    }
}

/// The bus address of the chip that `node` describes.
pub(crate) fn address_of(node: &FwNode, default: u8) -> u32 {
    node.property_read(c"sim,address").or(u32::from(default))
}

/// The cells of a property, or none if it is absent.
pub(crate) fn cells_of(node: &FwNode, name: &CStr) -> Result<KVec<u32>> {
    if !node.property_present(name) {
        return Ok(KVec::new());
    }
    let count = node.property_count_elem::<u32>(name)?;
    let cells = node.property_read_array_vec(name, count)?;
    cells.optional().ok_or(EINVAL)
}
