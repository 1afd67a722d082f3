// SPDX-License-Identifier: GPL-2.0

//! The mailbox, in which the firmware describes the input.
//!
//! The firmware writes it whenever it likes. While HDR is signalled, the packet covers the video
//! and audio fields, so the driver keeps their earlier values.

use super::ports::OutputLanes;
use crate::{
    linux::v4l2::{
        code,
        dv::{same_totals, Timings},
        Size,
    },
    portable::{
        hdr::{self, Metadata, Packet},
        math::{div_round, mul},
        register::Reg,
    },
    sen_core::Bus,
};
use kernel::prelude::*;

const STATUS: u16 = 0x84;
const VIDEO_READY: u8 = 1 << 0;
const AUDIO_READY: u8 = 1 << 1;
const HDR_SHOWING: u8 = 1 << 2;

/// The fields come in two runs, from `STATUS` and from here. The packet fills the gap.
const SECOND_RUN: u16 = 0xa0;
const FIRST_RUN_LENGTH: usize = 0x97 - STATUS as usize;

/// How often to read a mailbox that keeps changing.
const ATTEMPTS: u32 = 5;

/// A measured clock wanders by less than its rate divided by this. The step from 60 to
/// 59.94 Hz is just more.
const JITTER: u32 = 1250;

/// One field of 1080i. The mailbox has no flag for interlace, and other fields pass for frames.
const FIELD: Size = Size::new(1920, 540);

/// An audio rate up to this is in kilohertz, and a greater one in hertz.
const MAX_AUDIO_KHZ: u32 = 768;
/// The standard audio rates, which the firmware's rough measurement is matched to.
const AUDIO_RATES: [u32; 7] = [32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const AUDIO_TOLERANCE_HZ: u32 = 1500;

/// The name and the bus code of each MIPI format, by the firmware's code.
pub(super) const OUTPUTS: [(&str, u32); 4] = [
    ("YUV422_8", code::UYVY8),
    ("YUV422_10", code::UYVY10),
    ("RGB888", code::RGB888),
    ("YUV420_LEGACY", code::UYYVYY8),
];

/// The video on the input, and how it leaves the chip.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct InputVideo {
    pub(super) pixel_khz: u32,
    pub(super) total: Size,
    pub(super) active: Size,
    byte_khz: u32,
    /// The firmware's codes for encoding, depth, format and ports.
    pub(super) encoding: u8,
    pub(super) depth: u8,
    pub(super) format: u8,
    pub(super) ports: u8,
}

impl InputVideo {
    /// Returns the frame rate, in hundredths.
    pub(super) fn fps(&self) -> u32 {
        div_round(
            mul(self.pixel_khz, 100_000),
            mul(self.total.width, self.total.height),
        )
    }

    pub(super) fn link_khz(&self) -> u32 {
        self.byte_khz.saturating_mul(4)
    }

    pub(super) fn link(&self) -> OutputLanes {
        OutputLanes {
            ports: self.ports,
            khz: self.link_khz(),
        }
    }

    pub(super) fn is_interlaced(&self) -> bool {
        self.active == FIELD
    }

    pub(super) fn timings(&self) -> Timings {
        if self.is_interlaced() {
            Timings::of_fields(self.active, self.total, self.pixel_khz)
        } else {
            Timings::measured(self.active, self.total, self.pixel_khz)
        }
    }

    /// Tells whether `other` can be another measurement of the same signal.
    fn resembles(&self, other: &Self) -> bool {
        let near = |one: u32, other| one.abs_diff(other) <= one / JITTER;
        let exact = |video: &Self| {
            (
                video.active,
                video.encoding,
                video.depth,
                video.format,
                video.ports,
            )
        };
        exact(self) == exact(other)
            && same_totals(self.total, other.total)
            && near(self.pixel_khz, other.pixel_khz)
            && near(self.byte_khz, other.byte_khz)
    }

    pub(super) fn encoding_name(&self) -> Option<&'static str> {
        ["RGB", "YUV422", "YUV444", "YUV420"]
            .get(usize::from(self.encoding))
            .copied()
    }

    /// Returns the bits of a component on DisplayPort.
    pub(super) fn bits(&self) -> Option<u8> {
        [6, 8, 10, 12].get(usize::from(self.depth)).copied()
    }

    /// Returns the name and the bus code of the MIPI format.
    pub(super) fn output(&self) -> Option<(&'static str, u32)> {
        OUTPUTS.get(usize::from(self.format)).copied()
    }

    /// Tells whether the figures can be those of any signal.
    fn is_plausible(&self) -> bool {
        (1..=self.total.width).contains(&self.active.width)
            && (1..=self.total.height).contains(&self.active.height)
            && self.pixel_khz != 0
            && self.byte_khz != 0
    }
}

/// The audio on the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Audio {
    pub(super) rate_hz: u32,
    pub(super) channels: u8,
}

/// Audio that has begun under an HDR packet, which covers its rate and its channels.
const HIDDEN_AUDIO: Audio = Audio {
    rate_hz: 0,
    channels: 0,
};

/// What is known about the input.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct DpInput {
    pub(super) status: u8,
    /// There is a signal, though its timing may be unknown.
    pub(super) present: bool,
    pub(super) video: Option<InputVideo>,
    pub(super) audio: Option<Audio>,
    pub(super) hdr: Option<Packet>,
}

impl DpInput {
    pub(super) fn metadata(&self) -> Option<Metadata> {
        hdr::decode(self.hdr.as_ref()?)
    }

    /// Tells whether an HDR packet has covered the timing since before it was first read.
    pub(super) fn is_hidden(&self) -> bool {
        self.video.is_none() && self.hdr.is_some()
    }

    /// Tells whether two inputs have the same video, but for the jitter of a measurement.
    pub(super) fn same_video(&self, other: &Self) -> bool {
        self.present == other.present
            && match (self.video, other.video) {
                (Some(own), Some(others)) => own.resembles(&others),
                (own, others) => own == others,
            }
    }
}

/// The mailbox from `STATUS` to the end of the packet.
struct Window([u8; 2 + size_of::<Packet>()]);

impl Window {
    /// Reads the status and the fields, and the rest of the packet if there is one.
    fn read(bus: &Bus) -> Result<Self> {
        let mut bytes = [0; _];
        let (first, rest) = bytes.split_at_mut_checked(FIRST_RUN_LENGTH).ok_or(EINVAL)?;
        let gap = const { (SECOND_RUN - STATUS) as usize - FIRST_RUN_LENGTH };
        let second = rest.get_mut(gap..).and_then(|rest| rest.get_mut(..3));
        bus.read_both([(STATUS, first), (SECOND_RUN, second.ok_or(EINVAL)?)])?;
        if first
            .first()
            .is_some_and(|status| status & HDR_SHOWING != 0)
        {
            bus.read_into(const { STATUS + FIRST_RUN_LENGTH as u16 }, rest)?;
        }
        Ok(Self(bytes))
    }

    fn field(&self, address: u16, width: u8) -> u32 {
        let bytes = self.0.get(usize::from(address.saturating_sub(STATUS))..);
        Reg::be(address, width).decode(bytes.unwrap_or_default())
    }

    fn byte(&self, address: u16) -> u8 {
        self.field(address, 1) as u8
    }

    fn video(&self) -> InputVideo {
        InputVideo {
            pixel_khz: self.field(0x85, 3),
            total: Size::new(self.field(0x88, 2), self.field(0x8a, 2)),
            active: Size::new(self.field(0x8c, 2), self.field(0x8e, 2)),
            byte_khz: self.field(0x92, 3),
            encoding: self.byte(0x95),
            depth: self.byte(0x96),
            ports: self.byte(0xa0),
            format: self.byte(0xa1),
        }
    }

    fn audio(&self, last: Option<Audio>) -> Audio {
        let hz = match self.field(0x90, 2) {
            khz @ ..=MAX_AUDIO_KHZ => khz.saturating_mul(1000),
            hz => hz,
        };
        let steady = last
            .map(|last| last.rate_hz)
            .filter(|last| last.abs_diff(hz) <= hz >> 6);
        let standard = AUDIO_RATES
            .into_iter()
            .find(|rate| rate.abs_diff(hz) <= AUDIO_TOLERANCE_HZ);
        Audio {
            rate_hz: standard.or(steady).unwrap_or(hz),
            channels: self.byte(0xa2),
        }
    }

    /// Returns the input's present state, given its `known` state and the `last` reading.
    fn interpret(&self, known: &DpInput, last: &DpInput) -> DpInput {
        let [status, _, packet @ ..] = self.0;
        let has = |bit| status & bit != 0;
        match status {
            // What an idle bus or an erased flash reads as.
            u8::MAX => DpInput::default(),
            _ if has(HDR_SHOWING) => DpInput {
                status,
                present: true,
                video: known.video,
                audio: if has(AUDIO_READY) {
                    known.audio.or(Some(HIDDEN_AUDIO))
                } else {
                    known.audio.filter(|_| !has(VIDEO_READY))
                },
                hdr: Some(packet),
            },
            _ => DpInput {
                status,
                present: has(VIDEO_READY),
                video: has(VIDEO_READY)
                    .then(|| self.video())
                    .filter(InputVideo::is_plausible),
                audio: has(AUDIO_READY).then(|| self.audio(last.audio)),
                hdr: None,
            },
        }
    }
}

/// Returns the input's present state, given its `known` state.
///
/// A change is accepted when two readings in a row agree, since the status or the mode can change
/// in the middle of a reading. If no two agree, the timing counts as unknown.
pub(super) fn read(bus: &Bus, known: &DpInput) -> Result<DpInput> {
    let mut last = *known;
    for _ in 0..ATTEMPTS {
        let reading = Window::read(bus)?.interpret(known, &last);
        let rest = |input: &DpInput| (input.status, input.audio, input.hdr);
        if reading.same_video(&last) && rest(&reading) == rest(&last) {
            return Ok(reading);
        }
        last = reading;
    }
    Ok(DpInput {
        present: true,
        ..DpInput::default()
    })
}
