// SPDX-License-Identifier: GPL-2.0

//! The planner of a GMSL2 deserializer: from its routes to virtual channels and pipes.
//!
//! The registers and the frame descriptors both come from here, so they agree.

pub mod link;
mod load;
mod packing;

pub use load::{link_capacity, Load, MAX_PIXEL_MHZ};
pub use packing::{width, Packing};

use core::fmt;

/// The virtual channels of an input or an output. More need registers that are not confirmed.
pub const CHANNELS: u8 = 4;

/// The mapping entries of a pipe.
const MAX_MAPPINGS: usize = 16;

/// The CSI-2 types of frame start and frame end.
const FRAME_MARKS: [u8; 2] = [0x00, 0x01];

/// What the links carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkMode {
    /// Pixels, which are filtered and get new virtual channels.
    Pixel,
    /// Whole CSI-2 packets, unchanged.
    Tunnel,
}

/// An active route, with what arrives on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream {
    /// The link. All its streams go to one output.
    pub link: u8,
    /// The output's CSI-2 controller.
    pub controller: u8,
    /// The virtual channel that the camera sends the stream on.
    pub channel: u8,
    /// The stream's CSI-2 data type.
    pub data_type: u8,
}

/// Why routes cannot be carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteError {
    /// An output or a camera has too many virtual channels.
    Channels,
    /// A link has too many data types.
    Types,
    /// A link has two widths that do not fit one pipe.
    Widths,
    /// A link of 8-bit data shares its output with one that has 8-bit beside wider data.
    Neighbour,
    /// There is no such stream or link.
    Unrouted,
}

impl fmt::Display for RouteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Channels => "only the virtual channels 0 to 3 can be used",
            Self::Types => "a link carries at most two data types",
            Self::Widths => "two widths share a link only as 8 bits beside 10, 12 or 16",
            Self::Neighbour => {
                "8-bit data alone cannot share an output with 8-bit beside wider data"
            }
            Self::Unrouted => "it has no active route",
        })
    }
}

/// What one link's serializer lets through, and what the deserializer makes of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pipe {
    /// The controller that the pipe feeds.
    pub controller: u8,
    /// A bit for each virtual channel.
    pub channels: u32,
    /// The data types.
    pub types: [Option<u8>; 2],
    /// How the pixels cross the link.
    pub packing: Packing,
    /// [`Packing::undo`] of all the controller's pipes.
    pub undo: u8,
    mappings: [Option<[u8; 2]>; MAX_MAPPINGS],
}

impl Pipe {
    /// Returns the channel (bits 7 and 6) and type of each kind of packet, before and after.
    pub fn mappings(&self) -> impl Iterator<Item = [u8; 2]> + '_ {
        self.mappings.iter().flatten().copied()
    }
}

/// Puts `item` in the first free one of `slots`, unless it is there already.
fn include<T: Copy + PartialEq>(slots: &mut [Option<T>], item: T) -> Result<(), RouteError> {
    let slot = (slots.iter_mut()).find(|slot| slot.is_none_or(|other| other == item));
    *slot.ok_or(RouteError::Types)? = Some(item);
    Ok(())
}

/// All active routes, in their order.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    /// What the links carry.
    pub mode: LinkMode,
    /// The routes.
    pub streams: &'a [Stream],
}

impl<'a> Plan<'a> {
    fn on_link(self, link: u8) -> impl Iterator<Item = &'a Stream> + Clone {
        self.streams.iter().filter(move |it| it.link == link)
    }

    fn on_output(self, controller: u8) -> impl Iterator<Item = &'a Stream> + Clone {
        (self.streams.iter()).filter(move |it| it.controller == controller)
    }

    /// Returns the virtual channel that `stream` leaves on.
    ///
    /// In pixel mode an output's channels count up in the order of the routes, and streams
    /// that share one on their link go on sharing it.
    pub fn channel(self, stream: &Stream) -> Result<u8, RouteError> {
        if stream.channel >= CHANNELS {
            return Err(RouteError::Channels);
        }
        if self.mode == LinkMode::Tunnel {
            return Ok(stream.channel);
        }
        let mut taken = [None; CHANNELS as usize];
        for other in self.on_output(stream.controller) {
            include(&mut taken, (other.link, other.channel)).or(Err(RouteError::Channels))?;
        }
        let own = Some((stream.link, stream.channel));
        let found = (0..CHANNELS).zip(taken).find(|(_, it)| *it == own);
        found
            .map(|(channel, _)| channel)
            .ok_or(RouteError::Unrouted)
    }

    /// Tells whether two links would put the same virtual channel on one output.
    pub fn collide(self, a: u8, b: u8) -> bool {
        let place = |stream: &Stream| (stream.controller, self.channel(stream));
        a != b && (self.on_link(a)).any(|x| self.on_link(b).any(|y| place(x) == place(y)))
    }

    /// Returns the packing that a link would use if it had its output to itself.
    fn alone(self, link: u8) -> Result<Packing, RouteError> {
        let mut widths = [None; 2];
        for stream in self.on_link(link) {
            include(&mut widths, width(stream.data_type))?;
        }
        match widths {
            [None, _] => Err(RouteError::Unrouted),
            [Some(only), None] => Ok(Packing::single(only)),
            [Some(a), Some(b)] => Packing::mixed(a.min(b), a.max(b)).ok_or(RouteError::Widths),
        }
    }

    /// Returns the packing of `link` beside the other links of `controller`. A controller undoes
    /// the doubling for all packets of a width or for none, so a width that one of its pipes pads
    /// is doubled in no other.
    fn packing(self, link: u8, controller: u8) -> Result<Packing, RouteError> {
        let own = self.alone(link)?;
        let others = (self.on_output(controller)).filter_map(|it| self.alone(it.link).ok());
        let mut mixed = others.filter(|other| other.is_mixed());
        match own.doubled {
            _ if own.is_mixed() => Ok(own),
            Some(8) if mixed.next().is_some() => Err(RouteError::Neighbour),
            Some(bits) if mixed.any(|other| other.bits == bits) => Ok(Packing::plain(bits)),
            _ => Ok(own),
        }
    }

    /// Returns the pipe of `link`.
    pub fn pipe(self, link: u8) -> Result<Pipe, RouteError> {
        let first = self.on_link(link).next().ok_or(RouteError::Unrouted)?;
        let mut pipe = Pipe {
            controller: first.controller,
            channels: 0,
            types: [None; 2],
            packing: Packing::plain(width(first.data_type)),
            undo: 0,
            mappings: [None; MAX_MAPPINGS],
        };
        for stream in self.on_link(link) {
            let channels = [stream.channel, self.channel(stream)?];
            pipe.channels |= 1 << stream.channel;
            if self.mode == LinkMode::Pixel {
                include(&mut pipe.types, stream.data_type)?;
                for kind in [stream.data_type & 0x3f].into_iter().chain(FRAME_MARKS) {
                    include(&mut pipe.mappings, channels.map(|it| (it << 6) | kind))?;
                }
            }
        }
        if self.mode == LinkMode::Pixel {
            pipe.packing = self.packing(link, pipe.controller)?;
            pipe.undo = (self.on_output(pipe.controller))
                .filter_map(|other| self.packing(other.link, other.controller).ok())
                .fold(0, |undo, packing| undo | packing.undo);
        }
        Ok(pipe)
    }
}
