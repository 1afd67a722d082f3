// SPDX-License-Identifier: GPL-2.0

//! Records in the columns of the vendor's dumps.

use crate::sen_core::{
    attr::{AttrCmdif, ModeBasic, ModeMipi, ModeSignal, Record},
    report::{Column, Hex, Maybe, Report},
    Bayer,
};

/// The 8-bit address of an option that a chip does not have.
const UNUSED_ADDRESS: &str = "0xff";

impl Record {
    /// Prints the record. `mode` is the number, from 1, of the mode that it is about.
    pub(crate) fn print(&self, mode: usize, out: &mut Report) {
        match self {
            Self::Expt([long, short]) => {
                out.table(&[("expt", &Maybe(*long)), ("short_expt", &Maybe(*short))]);
            }
            Self::Gain([long, short]) => {
                out.table(&[("gain", &Maybe(*long)), ("short_gain", &Maybe(*short))]);
            }
            Self::AttrBasic(basic) => out.table(&[
                ("name", &format_args!("sen_{}", basic.name)),
                ("vendor", &basic.vendor),
                ("maxmode", &basic.max_senmode),
                ("sp_prop", &Hex::<8>(basic.property())),
                ("sync", &basic.sync_timing),
            ]),
            Self::AttrSignal(signal) => out.table(&[
                ("type", &signal.kind),
                ("vd_act", &signal.vd_active),
                ("hd_act", &signal.hd_active),
                ("vd_pha", &signal.vd_phase),
                ("hd_pha", &signal.hd_phase),
                ("dt_pha", &signal.data_phase),
            ]),
            Self::AttrCmdif(cmdif) => cmdif.print(out),
            Self::AttrIf(kind) => out.table(&[("type", kind)]),
            Self::Temp(value) => out.table(&[("temp_mC", value)]),
            Self::Fps(fps) => out.table(&[("chg", &fps.chg_fps), ("cur", &fps.cur_fps)]),
            Self::Speed(speed) => out.table(&[
                ("mode", &mode),
                ("mclk_src", &"MCLK"),
                ("mclk", &speed.mclk),
                ("pclk", &speed.pclk),
                ("dt_rate", &speed.data_rate),
            ]),
            Self::Modesel(index) => out.table(&[("mode", &index.saturating_add(1))]),
            Self::ModeBasic(basic) => basic.print(mode, true, out),
            Self::ModeLvds(lvds) => {
                let [a, b, c, d, e, f, g, h] = lvds.output_pixel_order;
                let [first, second] = lvds.sel_frm_id;
                out.table(&[
                    ("mode", &mode),
                    ("cl", &lvds.clk_lane),
                    ("dl", &lvds.data_lane),
                    ("order", &format_args!("{a},{b},{c},{d},{e},{f},{g},{h}")),
                    ("sl_id0", &first),
                    ("sl_id1", &second),
                ]);
            }
            Self::ModeMipi(mipi) => mipi.print(mode, out),
            Self::ModePara(signals) => out.table(&[("mode", &mode), ("mux_num", signals)]),
            Self::ModeSlvsec(link) => {
                out.table(&[
                    ("mode", &mode),
                    ("dl", &link.data_lane),
                    ("speed", &link.speed),
                ]);
            }
            Self::ModeDvi(format) => out.table(&[("mode", &mode), ("fmt", format)]),
            Self::ModeTge(signal) => out.table(&[
                ("mode", &mode),
                ("hd_sync", &signal.hd_sync),
                ("hd_period", &signal.hd_period),
                ("vd_sync", &signal.vd_sync),
                ("vd_period", &signal.vd_period),
            ]),
            Self::PlugInfo(plug) => {
                let [a, b, c, d, e] = plug.param;
                out.table(&[
                    ("size.w", &plug.size.width),
                    ("size.h", &plug.size.height),
                    ("fps", &plug.fps),
                    ("interlace", &u8::from(plug.interlace)),
                    ("param", &format_args!("{a},{b},{c},{d},{e}")),
                ]);
            }
            Self::ProbeSen => out.table(&[("probe", &"present")]),
            Self::SendrvVer(version) => out.table(&[("version", version)]),
            Self::FlipType(flip) => out.table(&[("flip", &flip.bits())]),
            Self::User([a, b, c, d]) => {
                out.table(&[("data0", a), ("data1", b), ("data2", c), ("data3", d)]);
            }
        }
    }
}

impl AttrCmdif {
    fn print(&self, out: &mut Report) {
        let address = Hex::<2>(u32::from(self.address) << 1);
        out.table(&[("type", &"I2C")]);
        out.table(&[
            ("ch", &format_args!("I2C{}", self.bus.saturating_add(1))),
            ("w_addr_sel", &"DFT"),
            ("w_addr", &address),
            ("clk", &Maybe(self.clock_hz)),
        ]);
        let heading = "w_addr_sel:w_addr";
        out.table(&[
            (heading, &format_args!("DFT:{address}")),
            (heading, &format_args!("OP1:{UNUSED_ADDRESS}")),
            (heading, &format_args!("OP2:{UNUSED_ADDRESS}")),
            (heading, &format_args!("OP3:{UNUSED_ADDRESS}")),
            (heading, &format_args!("OP4:{UNUSED_ADDRESS}")),
            (heading, &format_args!("OP5:{UNUSED_ADDRESS}")),
        ]);
    }
}

impl ModeBasic {
    /// Prints the record. The core's dump omits `if_type`, which has a section of its own there.
    pub(crate) fn print(&self, mode: usize, with_if_type: bool, out: &mut Report) {
        let stpix = match self.stpix {
            Some(Bayer::Rggb) => "R",
            Some(Bayer::Grbg) => "GR",
            Some(Bayer::Gbrg) => "GB",
            Some(Bayer::Bggr) => "B",
            None => "NONE",
        };
        let columns: [Column<'_>; 9] = [
            ("mode", &mode),
            ("if_type", &self.if_type),
            ("data_fmt", &self.data_fmt),
            ("mode_type", &self.mode_type),
            ("dft_fps", &self.dft_fps),
            ("frame_num", &self.frame_num),
            ("stpix", &stpix),
            ("depth", &self.pixel_depth),
            ("fmt", &"PROGRESSIVE"),
        ];
        out.columns(
            columns
                .iter()
                .filter(|column| with_if_type || column.0 != "if_type"),
        );

        let ModeSignal {
            hd_sync,
            hd_period,
            vd_sync,
            vd_period,
        } = &self.signal_info;
        out.table(&[
            ("valid.w", &self.valid_size.width),
            ("valid.h", &self.valid_size.height),
            ("act.x", &self.act_size.left),
            ("act.y", &self.act_size.top),
            ("act.w", &self.act_size.size.width),
            ("act.h", &self.act_size.size.height),
            ("crp.w", &self.crp_size.width),
            ("crp.h", &self.crp_size.height),
            ("hd_sync", hd_sync),
            ("hd_period", hd_period),
            ("vd_sync", vd_sync),
            ("vd_period", vd_period),
        ]);
        out.table(&[
            ("ratio_h_v", &Hex::<8>(self.ratio_h_v())),
            ("gain.min", &self.gain.0),
            ("gain.max", &self.gain.1),
            ("binning_rt", &self.binning_ratio),
        ]);
    }

    /// Returns the aspect ratio in lowest terms, with the width in the top 16 bits.
    fn ratio_h_v(&self) -> u32 {
        let (width, height) = (self.crp_size.width, self.crp_size.height);
        let (mut common, mut other) = (width, height);
        while let Some(rest) = common.checked_rem(other) {
            (common, other) = (other, rest);
        }
        let [width, height] = [width, height].map(|side| side.checked_div(common).unwrap_or(0));
        width << 16 | height
    }
}

impl ModeMipi {
    fn print(&self, mode: usize, out: &mut Report) {
        let [(bit0, id0), (bit1, id1), (bit2, id2)] = self.manual_info;
        let [first, second] = self.sel_frm_id;
        out.table(&[
            ("mode", &mode),
            ("cl", &self.clk_lane),
            ("dl", &self.data_lane),
            ("mn_bit0", &bit0),
            ("mn_id0", &id0),
            ("mn_bit1", &bit1),
            ("mn_id1", &id1),
            ("mn_bit2", &bit2),
            ("mn_id2", &id2),
            ("svpwr", &u8::from(self.save_pwr)),
            ("sl_id0", &first),
            ("sl_id1", &second),
            ("sl_ofs", &self.sel_bit_ofs),
        ]);
    }
}
