// SPDX-License-Identifier: GPL-2.0

//! The records that `get_cfg` returns, with the vendor's field names and units.
//!
//! Frame rates are in hundredths, gains in thousandths, and clocks in hertz.

use crate::{
    linux::v4l2::{Rect, Size},
    portable::{name::Name, timing::EXPOSURES},
    sen_core::{Bayer, Flip, UserData},
};
use core::fmt;

/// Defines an enumeration that shows as the vendor's dumps show it.
macro_rules! vocabulary {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[allow(dead_code, reason = "the vendor's whole list, for drivers to choose from")]
        pub(crate) enum $name { $($variant),* }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $text),* })
            }
        }
    )*};
}

vocabulary! {
    /// Who makes the chip.
    Vendor {
        Sony = "SONY", OmniVision = "OMNIVISION", OnSemi = "ONSEMI", Panasonic = "PANASONIC",
        Others = "OTHERS",
    }
    /// The bus that carries pixels.
    IfType { Parallel = "PARALLEL", Lvds = "LVDS", Mipi = "MIPI", SlvsEc = "SLVSEC" }
    /// What pixels are. `Rgb` means raw Bayer.
    DataFmt { Rgb = "RGB", RgbIr = "RGBIR", Rccb = "RCCB", Yuv = "YUV", YOnly = "Y_ONLY" }
    /// How exposures make up a frame.
    ModeType {
        Linear = "LINEAR", BuiltinHdr = "BUILTIN_HDR", Ccir = "CCIR",
        CcirInterlace = "CCIR_INTERLACE", StaggerHdr = "STAGGER_HDR", Pdaf = "PDAF",
    }
    /// Whether the chip makes HD and VD, or follows them.
    SignalType { Master = "MAST", Slave = "SLAVE" }
    /// The active level of a signal.
    Polarity { High = "H", Low = "L" }
    /// The clock edge on which a signal is sampled.
    Phase { Rising = "R", Falling = "F" }
    /// The framing of a parallel video bus.
    DviFmt {
        Ccir601 = "CCIR601", Ccir656Eav = "CCIR656_EAV", Ccir656Act = "CCIR656_ACT",
        Ccir709 = "CCIR709", Ccir601Bt1120 = "CCIR601_1120",
        Ccir656Bt1120Eav = "CCIR656_1120_EAV", Ccir656Bt1120Act = "CCIR656_1120_ACT",
    }
}

/// The answer to a [`Get`](super::Get) of the same name.
#[allow(
    dead_code,
    reason = "the vendor's whole list, for drivers to choose from"
)]
pub(crate) enum Record {
    /// The long and the short exposure, in microseconds.
    Expt([Option<u32>; EXPOSURES]),
    /// The gains of the long and the short exposure.
    Gain([Option<u32>; EXPOSURES]),
    AttrBasic(AttrBasic),
    AttrSignal(AttrSignal),
    AttrCmdif(AttrCmdif),
    AttrIf(IfType),
    /// Thousandths of a degree Celsius.
    Temp(i32),
    Fps(Fps),
    Speed(Speed),
    /// The index of the mode.
    Modesel(usize),
    ModeBasic(ModeBasic),
    ModeLvds(ModeLvds),
    ModeMipi(ModeMipi),
    /// How many signals share the parallel bus.
    ModePara(u8),
    ModeSlvsec(ModeSlvsec),
    ModeDvi(DviFmt),
    /// What the host has to generate for a slave.
    ModeTge(ModeSignal),
    PlugInfo(PlugInfo),
    /// The chip is there. Another chip in its place is `ENODEV`.
    ProbeSen,
    SendrvVer(&'static str),
    FlipType(Flip),
    User(UserData),
}

/// What holds in every mode.
pub(crate) struct AttrBasic {
    pub(crate) name: Name,
    pub(crate) vendor: Vendor,
    pub(crate) max_senmode: usize,
    /// The flips that work.
    pub(crate) flips: Flip,
    /// Whether the frame rate can change.
    pub(crate) chgfps: bool,
    /// By how many frames gain acts before exposure.
    pub(crate) sync_timing: u8,
}

impl AttrBasic {
    /// Returns the `CTL_SEN_SUPPORT_PROPERTY` bits.
    pub(crate) fn property(&self) -> u32 {
        self.flips.bits() | u32::from(self.chgfps) << 2
    }
}

/// The synchronisation signals.
pub(crate) struct AttrSignal {
    pub(crate) kind: SignalType,
    pub(crate) vd_active: Polarity,
    pub(crate) hd_active: Polarity,
    pub(crate) vd_phase: Phase,
    pub(crate) hd_phase: Phase,
    pub(crate) data_phase: Phase,
}

/// The control bus, which is always I2C.
pub(crate) struct AttrCmdif {
    /// The N of `i2c-N`.
    pub(crate) bus: u32,
    /// The 7-bit address.
    pub(crate) address: u16,
    /// The bus clock, if firmware gives it.
    pub(crate) clock_hz: Option<u32>,
}

/// Frame rates.
pub(crate) struct Fps {
    /// The requested frame rate.
    pub(crate) chg_fps: u32,
    /// The frame rate in force, which a long exposure lowers.
    pub(crate) cur_fps: u32,
}

/// The clocks of a mode.
pub(crate) struct Speed {
    pub(crate) mclk: u32,
    pub(crate) pclk: u32,
    /// Bits per second and lane, times lanes, over bits per pixel, over 2.
    pub(crate) data_rate: u32,
}

/// Line and frame, in clocks of `pclk` and in lines.
pub(crate) struct ModeSignal {
    pub(crate) hd_sync: u32,
    pub(crate) hd_period: u32,
    pub(crate) vd_sync: u32,
    pub(crate) vd_period: u32,
}

/// The picture of a mode, which is always progressive.
pub(crate) struct ModeBasic {
    pub(crate) if_type: IfType,
    pub(crate) data_fmt: DataFmt,
    pub(crate) mode_type: ModeType,
    pub(crate) dft_fps: u32,
    pub(crate) frame_num: usize,
    /// The order at the corner of `act_size`, for raw pixels.
    pub(crate) stpix: Option<Bayer>,
    pub(crate) pixel_depth: u32,
    pub(crate) valid_size: Size,
    /// The part of the picture to keep, which is the same for every exposure.
    pub(crate) act_size: Rect,
    pub(crate) crp_size: Size,
    pub(crate) signal_info: ModeSignal,
    /// The lowest and the highest gain.
    pub(crate) gain: (u32, u32),
    /// What binning does to the signal, in hundredths.
    pub(crate) binning_ratio: u32,
}

/// The LVDS link of a mode.
pub(crate) struct ModeLvds {
    pub(crate) clk_lane: u8,
    pub(crate) data_lane: u8,
    pub(crate) output_pixel_order: [u8; 8],
    pub(crate) sel_frm_id: [u8; EXPOSURES],
}

/// The CSI-2 link of a mode.
pub(crate) struct ModeMipi {
    pub(crate) clk_lane: u8,
    pub(crate) data_lane: u8,
    /// Further packets to receive: bits per sample and data type, or zeros.
    pub(crate) manual_info: [(u16, u8); 3],
    pub(crate) save_pwr: bool,
    /// The virtual channel of each exposure.
    pub(crate) sel_frm_id: [u8; EXPOSURES],
    /// The bits of the virtual channel that tell exposures apart.
    pub(crate) sel_bit_ofs: u16,
}

/// The SLVS-EC link of a mode.
pub(crate) struct ModeSlvsec {
    pub(crate) data_lane: u8,
    /// Megabits per second and lane.
    pub(crate) speed: u32,
}

/// The signal that is plugged in.
pub(crate) struct PlugInfo {
    pub(crate) size: Size,
    pub(crate) fps: u32,
    pub(crate) interlace: bool,
    /// For the driver to define.
    pub(crate) param: [u32; 5],
}
