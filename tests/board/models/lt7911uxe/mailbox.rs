// SPDX-License-Identifier: GPL-2.0

//! The registers that the firmware fills for the host.

use core::ops::RangeInclusive;

use super::signal::{Signal, Video};
use crate::picture::Encoding;

const NAME: u16 = 0xe080;
pub(super) const STATUS: u16 = 0xe084;
const PIXEL_CLOCK: u16 = 0xe085;
const PACKET: u16 = 0xe086;
const COUNTS: u16 = 0xe088;
const AUDIO_RATE: u16 = 0xe090;
const BYTE_CLOCK: u16 = 0xe092;
const DP_ENCODING: u16 = 0xe095;
const PORTS: u16 = 0xe0a0;
const AUDIO_CHANNELS: u16 = 0xe0a2;
const LAST: u16 = 0xe0a9;
pub(super) const STREAM: u16 = 0xe0b0;

/// The registers whose meaning depends on [`STATUS`].
pub(super) const WINDOW: RangeInclusive<u16> = PIXEL_CLOCK..=LAST;

const VIDEO_READY: u8 = 1 << 0;
const AUDIO_READY: u8 = 1 << 1;
const HDR: u8 = 1 << 2;

/// No source gives a real chip's.
const NAME_AND_VERSION: [u8; 4] = [0x79, 0x11, 0x01, 0x02];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Mailbox {
    bytes: [u8; (LAST - NAME + 1) as usize],
    /// The one byte that the host writes.
    pub(super) stream: u8,
}

impl Mailbox {
    pub(super) const EMPTY: Self = Self {
        bytes: [0; (LAST - NAME + 1) as usize],
        stream: 0,
    };

    pub(super) fn get(&self, address: u16) -> Option<u8> {
        match address {
            NAME..=LAST => Some(self.bytes[usize::from(address - NAME)]),
            STREAM => Some(self.stream),
            _ => None,
        }
    }

    fn put(&mut self, address: u16, values: &[u8]) {
        self.bytes[usize::from(address - NAME)..][..values.len()].copy_from_slice(values);
    }

    pub(super) fn status(&self) -> u8 {
        self.bytes[usize::from(STATUS - NAME)]
    }

    /// Copies the bytes of `report` up to the status, and with `whole` its window too.
    pub(super) fn show(&mut self, report: &Self, whole: bool) {
        let last = if whole { LAST } else { STATUS };
        self.put(NAME, &report.bytes[..=usize::from(last - NAME)]);
    }

    pub(super) fn sign(&mut self) {
        self.put(NAME, &NAME_AND_VERSION);
    }

    /// The window keeps its old bytes.
    pub(super) fn report_loss(&mut self) {
        self.put(STATUS, &[0]);
    }

    pub(super) fn report(&mut self, signal: &Signal, hdr: bool) {
        self.put_video(&signal.video);
        let mut status = VIDEO_READY;
        if let Some((rate, channels)) = signal.audio {
            status |= AUDIO_READY;
            self.put(AUDIO_RATE, &rate.to_be_bytes());
            self.put(AUDIO_CHANNELS, &[channels]);
        }
        if hdr {
            status |= HDR;
            self.put(PACKET, &signal.packet);
        }
        self.put(STATUS, &[status]);
    }

    fn put_video(&mut self, video: &Video) {
        let format = match video.format {
            Encoding::Yuv422 => 0,
            Encoding::Yuv422Deep => 1,
            Encoding::Rgb888 => 2,
            Encoding::Yuv420Legacy => 3,
        };
        self.put(PIXEL_CLOCK, &video.timing.khz.to_be_bytes()[1..]);
        self.put(
            COUNTS,
            video.timing.counts.map(u16::to_be_bytes).as_flattened(),
        );
        self.put(BYTE_CLOCK, &video.byte_khz().to_be_bytes()[1..]);
        self.put(DP_ENCODING, &[video.dp_encoding, video.dp_depth]);
        self.put(PORTS, &[video.ports, format]);
    }
}
