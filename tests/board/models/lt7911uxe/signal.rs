// SPDX-License-Identifier: GPL-2.0

//! What the DisplayPort source sends, and the form that the firmware gives it on CSI-2.

use core::fmt;

use kernel::prelude::*;

use crate::chip::{Form, Frame, Link};
use crate::command::{choice, name_of, number};
use crate::picture::{Content, Encoding, Picture};
use crate::raster::Raster;

pub(super) const PACKET_BYTES: usize = 36;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Timing {
    pub(super) khz: u32,
    /// Horizontal and vertical totals, then width and height.
    pub(super) counts: [u16; 4],
}

const fn timing(khz: u32, counts: [u16; 4]) -> Timing {
    Timing { khz, counts }
}

const FULL_HD: Timing = timing(148_500, [2200, 1125, 1920, 1080]);
const MODES: &[(&str, Timing)] = &[
    ("720p60", timing(74_250, [1650, 750, 1280, 720])),
    // The counts are those of one field.
    ("1080i60", timing(74_250, [2200, 562, 1920, 540])),
    ("1080p30", timing(74_250, [2200, 1125, 1920, 1080])),
    ("1080p50", timing(148_500, [2640, 1125, 1920, 1080])),
    ("1080p60", FULL_HD),
    ("2160p60", timing(594_000, [4400, 2250, 3840, 2160])),
];
const FORMATS: &[(&str, Encoding)] = &[
    ("yuv422-8", Encoding::Yuv422),
    ("yuv422-10", Encoding::Yuv422Deep),
    ("rgb", Encoding::Rgb888),
    ("yuv420", Encoding::Yuv420Legacy),
];
/// With their codes in the mailbox.
const DP_ENCODINGS: &[(&str, u8)] = &[("rgb", 0), ("yuv422", 1), ("yuv444", 2), ("yuv420", 3)];
const DP_DEPTHS: &[(&str, u8)] = &[("6", 0), ("8", 1), ("10", 2), ("12", 3)];
const PORTS: &[(&str, u8)] = &[("1", 1), ("2", 2), ("4", 4)];
const PICTURES: &[(&str, Content)] = &[
    ("card", Content::Card(0)),
    ("blue", Content::Flat(0x0000ff)),
];
const SWITCH: &[(&str, bool)] = &[("on", true), ("off", false)];
const CABLE: &[(&str, bool)] = &[("in", true), ("out", false)];

const LANES: u8 = 4;
/// Per lane, in kb/s.
const HEADROOM: u64 = 130_000;
const SLOWEST: u64 = 400_000;
const FASTEST: u64 = 2_500_000;

/// The settings whose change makes the bridge lose the signal and find it again.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Video {
    pub(super) timing: Timing,
    pub(super) dp_encoding: u8,
    pub(super) dp_depth: u8,
    pub(super) format: Encoding,
    pub(super) ports: u8,
    /// In place of the firmware's own choice.
    forced_byte_khz: Option<u32>,
}

impl Video {
    pub(super) fn byte_khz(&self) -> u32 {
        let pixels = u64::from(self.timing.khz) * u64::from(self.format.bits_per_pixel());
        let lane = pixels / u64::from(self.ports * LANES) + HEADROOM;
        self.forced_byte_khz
            .unwrap_or((lane.clamp(SLOWEST, FASTEST) / 8) as u32)
    }

    pub(super) fn raster(&self) -> Raster {
        let [line, lines, width, height] = self.timing.counts;
        Raster {
            pixel_hz: u64::from(self.timing.khz) * 1000,
            width: width.into(),
            height: height.into(),
            line: line.into(),
            frame: u64::from(line) * u64::from(lines),
        }
    }

    /// What a port sends: its share of each line.
    pub(super) fn frame(&self, content: Content, port: u8) -> Frame {
        let content = match content {
            Content::Card(_) if self.ports > 1 => Content::Slice {
                index: port,
                count: self.ports,
            },
            whole => whole,
        };
        let raster = self.raster();
        Frame {
            link: Link {
                frequency: 4000 * u64::from(self.byte_khz()),
                lanes: LANES,
                cphy: false,
                gated_clock: false,
            },
            vc: 0,
            data_type: self.format.data_type(),
            width: raster.width / u32::from(self.ports),
            height: raster.height,
            embedded_rows: 0,
            form: Form::Packets,
            duration: raster.duration(),
            picture: Picture::Video(content, self.format),
        }
    }

    pub(super) fn fits_link(&self) -> bool {
        let link_kbps = 8 * u64::from(self.byte_khz()) * u64::from(LANES);
        1000 * self.frame(Content::Flat(0), 0).mbps() <= link_kbps
    }
}

#[derive(Clone, Copy)]
pub(super) struct Signal {
    pub(super) cable: bool,
    pub(super) video: Video,
    /// The firmware moves to two ports when one is not enough.
    chooses_ports: bool,
    pub(super) content: Content,
    /// The rate, in kHz or in Hz, and the channels.
    pub(super) audio: Option<(u16, u8)>,
    pub(super) hdr: bool,
    pub(super) packet: [u8; PACKET_BYTES],
}

/// An InfoFrame SDP for PQ, mastered on a BT.2020 display.
fn hdr10_packet() -> [u8; PACKET_BYTES] {
    const HEADER: [u8; 8] = [0x00, 0x87, 0x1d, 0x4c, 0x01, 0x1a, 0x02, 0x00];
    // Green, blue, red and white; the highest and lowest luminance; MaxCLL and MaxFALL.
    const FIELDS: [u16; 12] = [
        8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450, 1000, 50, 1000, 400,
    ];

    let mut packet = [0; PACKET_BYTES];
    let (header, body) = packet.split_at_mut(HEADER.len());
    header.copy_from_slice(&HEADER);
    for (bytes, field) in body.chunks_exact_mut(2).zip(FIELDS) {
        bytes.copy_from_slice(&field.to_le_bytes());
    }
    packet
}

impl Default for Signal {
    fn default() -> Self {
        Self {
            cable: true,
            video: Video {
                timing: FULL_HD,
                dp_encoding: 0,
                dp_depth: 1,
                format: Encoding::Rgb888,
                ports: 1,
                forced_byte_khz: None,
            },
            chooses_ports: false,
            content: Content::Card(0),
            audio: Some((48, 2)),
            hdr: false,
            packet: hdr10_packet(),
        }
    }
}

/// A clock that the mailbox has room for.
fn kilohertz(word: &str) -> Result<u32> {
    number(word).ok().filter(|&khz| khz < 1 << 24).ok_or(EINVAL)
}

impl Signal {
    /// The signal after a command.
    pub(super) fn changed(mut self, words: &[&str]) -> Result<Self> {
        let video = &mut self.video;
        match words {
            ["cable", state] => self.cable = choice(state, CABLE)?,
            ["mode", mode] => video.timing = choice(mode, MODES)?,
            ["timing", khz, line, lines, width, height] => {
                let counts = [
                    number(line)?,
                    number(lines)?,
                    number(width)?,
                    number(height)?,
                ];
                video.timing = timing(kilohertz(khz)?, counts);
            }
            ["format", format] => video.format = choice(format, FORMATS)?,
            ["dp", encoding, depth] => {
                video.dp_encoding = choice(encoding, DP_ENCODINGS)?;
                video.dp_depth = choice(depth, DP_DEPTHS)?;
            }
            ["ports", "auto"] => self.chooses_ports = true,
            ["ports", ports] => (video.ports, self.chooses_ports) = (choice(ports, PORTS)?, false),
            ["byte_clock", "auto"] => video.forced_byte_khz = None,
            ["byte_clock", khz] => video.forced_byte_khz = Some(kilohertz(khz)?),
            ["picture", picture] => self.content = choice(picture, PICTURES)?,
            ["audio", "off"] => self.audio = None,
            ["audio", rate, channels] => self.audio = Some((number(rate)?, number(channels)?)),
            ["hdr", state] => self.hdr = choice(state, SWITCH)?,
            ["packet", bytes @ ..] if bytes.len() <= PACKET_BYTES => {
                self.packet = [0; PACKET_BYTES];
                for (byte, digits) in self.packet.iter_mut().zip(bytes) {
                    *byte = u8::from_str_radix(digits, 16).map_err(|_| EINVAL)?;
                }
            }
            _ => return Err(EINVAL),
        }
        if self.chooses_ports {
            let single = Video {
                ports: 1,
                ..self.video
            };
            self.video.ports = if single.fits_link() { 1 } else { 2 };
        }
        Ok(self)
    }

    pub(super) fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "cable {}", name_of(self.cable, CABLE))?;
        writeln!(out, "mode {}", name_of(self.video.timing, MODES))?;
        writeln!(out, "format {}", name_of(self.video.format, FORMATS))?;
        writeln!(
            out,
            "link_hz {}",
            self.video.frame(self.content, 0).link.frequency
        )?;
        writeln!(out, "fits_link {}", u8::from(self.video.fits_link()))
    }
}
