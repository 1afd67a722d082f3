// SPDX-License-Identifier: GPL-2.0

//! How a driver describes its chip.

pub(crate) mod attr;

use super::{borrowed, Flip};
use crate::{
    linux::v4l2::{code, controls::Range, Colour, Format, Rect, Size},
    portable::{
        bayer::Bayer,
        burst::AddressWidth,
        control::Purpose,
        gain::{Amplifiers, Law, Stage},
        name::Name,
        register::{Endian, Poke, Reg, Table},
        timing::Timing,
    },
};
use attr::Vendor;
use core::ops::Deref;
use kernel::{
    device::Device,
    prelude::{KVec, Result, GFP_KERNEL},
    sync::Arc,
};

/// A list that is part of a driver, or that came from a file.
pub(crate) enum Items<T: 'static> {
    Fixed(&'static [T]),
    Loaded(KVec<T>),
}

impl<T> Items<T> {
    pub(crate) const NONE: Self = Self::Fixed(&[]);

    /// Stores all of `items`.
    pub(crate) fn collect(items: impl IntoIterator<Item = T>) -> Result<Self> {
        let mut all = KVec::new();
        for item in items {
            all.push(item, GFP_KERNEL)?;
        }
        Ok(Self::Loaded(all))
    }
}

impl<T> Deref for Items<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Fixed(items) => items,
            Self::Loaded(items) => items,
        }
    }
}

impl<T> AsRef<[T]> for Items<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

/// What is true of a chip on every board.
pub(crate) struct Info {
    pub(crate) name: Name,
    pub(crate) vendor: Vendor,
    pub(crate) wire: WireInfo,
    pub(crate) power: PowerInfo,
    /// Present if the core is to manage modes, exposure and gain.
    pub(crate) sensor: Option<Arc<SensorInfo>>,
}

impl Info {
    /// Describes a chip that is no raw sensor, or none yet.
    pub(crate) fn new(name: &str, vendor: Vendor, wire: WireInfo, power: PowerInfo) -> Self {
        Self {
            name: Name::new(name),
            vendor,
            wire,
            power,
            sensor: None,
        }
    }

    /// Returns the first word of the subdevice's name.
    pub(crate) fn entity_name(&self) -> &core::ffi::CStr {
        match &self.sensor {
            Some(sensor) if sensor.is_borrowed => borrowed::NAME,
            _ => self.name.as_c_str(),
        }
    }

    /// Adds the description of the raw sensor `dev`.
    pub(crate) fn with_sensor(self, dev: &Device, mut sensor: SensorInfo) -> Result<Self> {
        let has_levels = sensor.has_exposure && sensor.gain.analogue.is_variable();
        let Delays { exposure, gain } = sensor.delays;
        if borrowed::is_wanted(dev, has_levels, [exposure, gain])? {
            (sensor.is_borrowed, sensor.gain.unit) = (true, Some(borrowed::UNIT));
        }
        Ok(Self {
            sensor: Some(Arc::new(sensor, GFP_KERNEL)?),
            ..self
        })
    }
}

/// How a chip's registers look on the bus.
#[derive(Clone, Copy)]
pub(crate) struct WireInfo {
    pub(crate) address_width: AddressWidth,
    /// The order of a value that spans registers, for `r_reg` and `w_reg`.
    pub(crate) endian: Endian,
    /// The registers come in pairs, which a message must not split.
    pub(crate) has_words: bool,
    /// The chip takes several registers, or pairs, in one message.
    pub(crate) bursts: bool,
}

impl WireInfo {
    /// Returns the `len` bytes at an `address` as the chip counts them.
    pub(crate) fn reg(&self, address: u16, len: u8) -> Reg {
        Reg::new(
            address.saturating_mul(1 << self.address_width.shift()),
            len,
            self.endian,
        )
    }

    /// Describes registers of a byte each, with bursts.
    pub(crate) const fn bytes(address_width: AddressWidth, endian: Endian) -> Self {
        Self {
            address_width,
            endian,
            has_words: false,
            bursts: true,
        }
    }
}

/// What a chip needs before it answers.
pub(crate) struct PowerInfo {
    /// The names of the supplies, in the order they come on. A board may leave any out.
    pub(crate) supplies: Items<Name>,
    /// The input clock rates that the chip takes, the best first. If empty, any rate will do. The
    /// settings for a rate that is no mode's [`Mode::clock_hz`] count as inferred.
    pub(crate) clocks: Items<u32>,
    /// How long the chip stays in reset once supplies and clock are on.
    pub(crate) reset_us: u32,
    /// How long the chip takes to answer after it leaves reset.
    pub(crate) stable_us: u32,
    /// Whether the chip has inputs to monitor, and so stays on while it is bound.
    pub(crate) always_on: bool,
}

/// One of a sensor's two amplifiers.
pub(crate) type Amplifier = Stage<Items<u32>>;

impl Amplifier {
    /// An amplifier that the sensor does not have.
    pub(crate) const NONE: Self = Self::new(Law::Linear(1), 1, 1);

    /// Describes an amplifier whose steps follow from its `precision`.
    pub(crate) const fn new(law: Law, max: u32, precision: u32) -> Self {
        Self {
            law,
            max,
            precision,
            steps: Items::NONE,
        }
    }
}

/// What is true of a raw sensor in every mode.
pub(crate) struct SensorInfo {
    /// The modes. The first that the board can carry is the default.
    pub(crate) modes: Items<Mode>,
    /// The pixels that can be read out.
    pub(crate) array: Size,
    /// Whether the exposure can be set.
    pub(crate) has_exposure: bool,
    pub(crate) gain: Amplifiers<Items<u32>>,
    /// Whether the short exposure of an HDR mode has a gain of its own.
    pub(crate) has_short_gain: bool,
    /// Which of [`Flip`]'s fields work.
    pub(crate) flips: Flip,
    /// Which flips change the Bayer order.
    pub(crate) reordering: Flip,
    pub(crate) delays: Delays,
    /// The writes that every batch needs, such as the choice of a page.
    pub(crate) bracket: Bracket,
    /// The group hold: writes that make a running sensor apply a whole batch at once.
    pub(crate) hold: Bracket,
    /// The items of the test pattern menu, "Disabled" first. Empty if there is no such menu.
    pub(crate) test_patterns: Items<Name>,
    /// The sensor's further controls, of which there are at most `MAX_CONTROLS`.
    pub(crate) controls: Items<Control>,
    /// The board presents the sensor under a borrowed name. The core sets this.
    pub(crate) is_borrowed: bool,
}

/// A control that is tied to no frame, and that not every sensor has.
pub(crate) struct Control {
    pub(crate) purpose: Purpose,
    pub(crate) name: Name,
    /// The items of a menu, of which an empty one is left out. A number has none.
    pub(crate) items: Items<Name>,
    pub(crate) range: Range,
}

impl SensorInfo {
    /// Returns the index of the control that chooses what starts the frames.
    pub(crate) fn sync_control(&self) -> Option<usize> {
        self.controls
            .iter()
            .position(|it| it.purpose == Purpose::Sync)
    }

    /// Tells whether the sensor has an amplifier that can be set.
    pub(crate) fn has_gain(&self) -> bool {
        self.gain.analogue.is_variable() || self.gain.digital.is_variable()
    }
}

/// After how many frames a write takes effect. The two delays differ by at most one frame.
#[derive(Clone, Copy)]
pub(crate) struct Delays {
    /// The delay of the exposure, which the frame length is written with.
    pub(crate) exposure: u8,
    pub(crate) gain: u8,
}

/// Register writes that go before and after a batch.
pub(crate) struct Bracket {
    pub(crate) before: Items<Poke>,
    pub(crate) after: Items<Poke>,
}

impl Bracket {
    pub(crate) const NONE: Self = Self {
        before: Items::NONE,
        after: Items::NONE,
    };

    pub(crate) fn is_empty(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }
}

/// What a pixel is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pixel {
    Raw8,
    Raw10,
    Raw12,
    Raw14,
    Raw16,
    /// A pixel that is not raw, by its media bus code.
    Coded(u32),
}

/// The orders of the codes in [`Pixel::codes`].
const ORDERS: [Option<Bayer>; 5] = [
    Some(Bayer::Rggb),
    Some(Bayer::Grbg),
    Some(Bayer::Gbrg),
    Some(Bayer::Bggr),
    None,
];

impl Pixel {
    /// Returns the Bayer order and the pixel of a media bus code.
    pub(crate) fn of_code(code: u32) -> (Option<Bayer>, Self) {
        let raw = [
            Self::Raw8,
            Self::Raw10,
            Self::Raw12,
            Self::Raw14,
            Self::Raw16,
        ];
        let mut all = raw
            .into_iter()
            .flat_map(|it| ORDERS.map(|order| (order, it)));
        (all.find(|&(order, it)| it.code(order) == code)).unwrap_or((None, Self::Coded(code)))
    }

    /// Returns the pixel's media bus code for each of [`ORDERS`].
    fn codes(self) -> [u32; 5] {
        use code::*;
        match self {
            Self::Raw8 => [SRGGB8, SGRBG8, SGBRG8, SBGGR8, Y8],
            Self::Raw10 => [SRGGB10, SGRBG10, SGBRG10, SBGGR10, Y10],
            Self::Raw12 => [SRGGB12, SGRBG12, SGBRG12, SBGGR12, Y12],
            Self::Raw14 => [SRGGB14, SGRBG14, SGBRG14, SBGGR14, Y14],
            Self::Raw16 => [SRGGB16, SGRBG16, SGBRG16, SBGGR16, Y16],
            Self::Coded(code) => [code; 5],
        }
    }

    fn code(self, order: Option<Bayer>) -> u32 {
        let mut all = ORDERS.into_iter().zip(self.codes());
        all.find(|it| it.0 == order).map_or(0, |it| it.1)
    }

    /// Returns the bits of a pixel on the bus.
    pub(crate) fn bits(self) -> u32 {
        code::csi2(self.code(None)).map_or(0, |csi2| csi2.bits)
    }
}

/// Up to three numbers, none of them 0.
#[derive(Clone, Copy)]
pub(crate) struct Few([u32; 3]);

impl Few {
    pub(crate) const fn of<const N: usize>(numbers: [u32; N]) -> Self {
        const { assert!(N <= 3) };
        Self(match *numbers.as_slice() {
            [] => [0; 3],
            [a] => [a, 0, 0],
            [a, b] => [a, b, 0],
            [a, b, c, ..] => [a, b, c],
        })
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = u32> + Clone {
        self.0.into_iter().filter(|&number| number != 0)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.iter().next().is_none()
    }

    pub(crate) fn contains(self, number: u32) -> bool {
        self.iter().any(|own| own == number)
    }
}

/// One way to run a sensor. Exposure N of a frame goes out on virtual channel N.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    /// The size of the picture that the sensor sends.
    pub(crate) size: Size,
    /// The Bayer order without flips, or `None` for a monochrome picture.
    pub(crate) order: Option<Bayer>,
    pub(crate) pixel: Pixel,
    /// The level of a pixel without light on a scale of 16 bits, if that is known.
    pub(crate) black_level: Option<u16>,
    /// The rows of embedded data that come with each picture.
    pub(crate) embedded_rows: u32,
    /// The part of the pixel array that the mode reads.
    pub(crate) crop: Rect,
    /// The part of the picture that a receiver should keep.
    pub(crate) active: Rect,
    /// The input clock for which the timing and the links hold, or 0 if any will do.
    pub(crate) clock_hz: u32,
    pub(crate) timing: Timing,
    /// The line time in the vendor's terms: `hd_period` clocks of `pclk` hertz.
    pub(crate) hd_period: u32,
    pub(crate) pclk: u32,
    /// The vendor's figure for what binning does to the signal, in hundredths.
    pub(crate) binning_ratio: u32,
    /// The lane counts that can carry the mode. If empty, the mode takes the board's lanes.
    pub(crate) lanes: Few,
    /// The link frequencies that can carry the mode, in hertz. If empty, the mode takes the first
    /// that the board lists.
    pub(crate) links: Few,
    /// The driver's register table for the mode, which `chgmode` writes.
    pub(crate) registers: Table,
}

impl Mode {
    /// Tells whether the mode's timing and links hold for an input clock of `hz`.
    pub(crate) fn takes_clock(&self, hz: u32) -> bool {
        self.clock_hz == hz || self.clock_hz == 0
    }

    /// Returns the format of the embedded data, which has a byte for each column of the picture.
    pub(crate) fn embedded(&self) -> Option<Format> {
        (self.embedded_rows > 0).then_some(Format {
            code: code::META8,
            size: Size::new(self.size.width, self.embedded_rows),
            colour: Colour::RAW,
        })
    }

    /// Tells whether a frame has two staggered exposures.
    pub(crate) fn is_hdr(&self) -> bool {
        self.timing.exposures() > 1
    }
}

/// A mode, as one board carries it.
pub(crate) struct Setup {
    pub(crate) sensor: Arc<SensorInfo>,
    /// The mode's index in [`SensorInfo::modes`].
    pub(crate) index: usize,
    /// The mode, with the input clock and the timing that it has on this board.
    pub(crate) mode: Mode,
    pub(crate) lanes: u8,
    /// One of [`Mode::links`], adjusted to the board's input clock.
    pub(crate) link_hz: u32,
    pub(crate) continuous_clock: bool,
}

impl Setup {
    /// Returns the number by which users know the mode.
    pub(crate) fn number(&self) -> u32 {
        (self.index as u32).saturating_add(1)
    }

    /// Returns the Bayer order of what the sensor sends under `flip`.
    pub(crate) fn order(&self, flip: Flip) -> Option<Bayer> {
        let moves = self.sensor.reordering;
        let (column, row) = (
            flip.horizontal && moves.horizontal,
            flip.vertical && moves.vertical,
        );
        self.mode.order.map(|order| order.moved(column, row))
    }

    /// Returns the format on the bus under `flip`.
    pub(crate) fn format(&self, flip: Flip) -> Format {
        let code = self.mode.pixel.code(self.order(flip));
        Format {
            code,
            size: self.mode.size,
            colour: code::csi2(code).map_or(Colour::RAW, |csi2| csi2.colour),
        }
    }
}
