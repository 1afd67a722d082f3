// SPDX-License-Identifier: GPL-2.0

//! What `dbg` and `VIDIOC_LOG_STATUS` print about a channel.

use super::Target;
use crate::{
    portable::{cfg::VendorPin, command::ModeRequest, control::SYNC_MODES},
    sen_core::{
        attr::{DataFmt, DviFmt, ModeBasic},
        channel::{Channel, Outcome, OutputState},
        report::{yes_no, Alternatives, Hex, Maybe, Report},
        sensor::Sensor,
        vd::VdSource,
        Get, Record,
    },
};
use kernel::{prelude::*, sync::atomic::Relaxed};

/// Fetches a record that every chip has, as its inner type.
macro_rules! record {
    ($channel:ident, $name:ident) => {
        match $channel.record(Get::$name, $channel.mode_index())? {
            Record::$name(record) => record,
            _ => return Err(EPROTO.into()),
        }
    };
}

impl Target<'_> {
    /// Returns the current mode's number, from 1.
    fn mode_number(&self) -> usize {
        self.mode_index().saturating_add(1)
    }

    /// Returns a record about the current mode, or nothing if the chip has none such.
    fn optional(&mut self, get: Get) -> Outcome<Option<Record>> {
        match self.record(get, self.mode_index()) {
            Err(refusal) if refusal.error == EOPNOTSUPP => Ok(None),
            answer => answer.map(Some),
        }
    }

    /// Prints mask 0x1 of `dbg`: the core's view of the chip.
    pub(in crate::sen_core) fn dump_info(&mut self, out: &mut Report) -> Outcome {
        let (basic, signal) = (record!(self, AttrBasic), record!(self, AttrSignal));
        let (if_type, mode) = (record!(self, AttrIf), self.mode_number());
        let mode_basic = match self.optional(Get::ModeBasic)? {
            Some(Record::ModeBasic(record)) => Some(record),
            _ => None,
        };

        out.part("sensor info");
        out.section("ATTR");
        out.table(&[
            ("name", &format_args!("sen_{}", basic.name)),
            ("vendor", &basic.vendor),
            ("maxmode", &basic.max_senmode),
            ("cmdif_type", &"I2C"),
            ("if_type", &if_type),
            ("sen_map_if", &"DFT"),
            ("property", &Hex::<8>(basic.property())),
            ("sync", &basic.sync_timing),
            ("sgl_type", &signal.kind),
            ("vd_act", &signal.vd_active),
            ("hd_act", &signal.hd_active),
            ("vd_pha", &signal.vd_phase),
            ("hd_pha", &signal.hd_phase),
            ("dt_pha", &signal.data_phase),
        ]);
        out.section("CMDIF");
        out.table(&[("type", &"I2C")]);
        out.section("IF");
        out.table(&[("mode", &mode), ("type", &if_type)]);

        out.section("FPS");
        if let Some(Record::Fps(fps)) = self.optional(Get::Fps)? {
            let default = Maybe(mode_basic.as_ref().map(|mode| mode.dft_fps));
            out.table(&[
                ("dft", &default),
                ("chg", &fps.chg_fps),
                ("cur", &fps.cur_fps),
            ]);
        }
        out.section("SPEED");
        if let Some(Record::Speed(speed)) = self.optional(Get::Speed)? {
            out.table(&[
                ("mode", &mode),
                ("mclk", &speed.mclk),
                ("pclk", &speed.pclk),
                ("dt_rate", &speed.data_rate),
            ]);
            out.section("CLK_INFO");
            out.table(&[
                ("mclk_freq", &self.parts().0.resources.power.clock_hz()),
                ("mclk_sel", &"MCLK"),
                ("mclk_src", &"DT"),
                ("data_rate", &speed.data_rate),
            ]);
        }
        out.section("MODE_BASIC");
        if let Some(record) = &mode_basic {
            record.print(mode, false, out);
        }
        out.section("IF_MAP");
        out.table(&[("map_if", &"DFT")]);
        out.section("TIMEOUT");
        let timeout = (self.parts().1).map(|sensor| sensor.updater.vd.clock().timeout_ms());
        out.table(&[("timeout(ms)", &Maybe(timeout))]);

        out.part("sensor status");
        if let (Some(sensor), Some(record)) = (self.parts().1, &mode_basic) {
            print_selection(sensor.settings.mode_request, record, out);
        }
        out.table(&[("cur_senmode", &mode)]);
        self.dump_state(out);
        let Channel {
            resources, chip, ..
        } = self.channel();
        Ok(chip.driver().dump(&resources.bus, out)?)
    }

    /// Prints mask 0x1 to the kernel log.
    pub(crate) fn log_status(&mut self) -> Result {
        let mut report = Report::default();
        let outcome = self.dump_info(&mut report);
        for line in report.text().lines() {
            dev_info!(self.parts().0.resources.device(), "{line}\n");
        }
        outcome.map_err(Error::from).and(report.check())
    }

    /// Prints the part of mask 0x1 that the vendor's dump lacks.
    fn dump_state(&self, out: &mut Report) {
        let (channel, sensor) = self.parts();
        let health = &channel.resources.power.health;
        let output = match channel.output {
            OutputState::Off => "OFF",
            OutputState::Asleep => "ASLEEP",
            OutputState::Running => "RUNNING",
        };
        out.section("STATE");
        out.table(&[
            ("id", &Maybe(channel.resources.id)),
            ("open", &yes_no(channel.open)),
            ("powered", &yes_no(channel.is_powered())),
            ("output", &output),
            ("v4l2_stream", &yes_no(channel.is_streaming())),
            ("losses", &health.losses.load(Relaxed)),
            ("restarts", &health.restarts.load(Relaxed)),
        ]);
        if let Some(sensor) = sensor {
            sensor.dump_state(out);
        }
    }

    /// Prints mask 0x2 of `dbg`: the board's wiring.
    pub(in crate::sen_core) fn dump_board(&self, out: &mut Report) {
        let (Channel { resources, .. }, sensor) = self.parts();
        let (client, power) = (resources.bus.client(), &resources.power);
        out.part("sensor ext info");
        out.section("CMDIF");
        out.table(&[
            (
                "device",
                &resources.device().name().to_str().unwrap_or_default(),
            ),
            ("i2c_id", &client.bus_number()),
            ("i2c_addr", &Hex::<2>(client.address().into())),
            ("max_burst", &resources.bus.max_burst()),
            (
                "reg_bytes",
                &(1u32 << resources.info.wire.address_width.shift()),
            ),
        ]);
        out.section("POWER");
        out.table(&[
            ("mclk_freq", &power.clock_hz()),
            ("supplies", &power.supplies()),
            ("rst_gpio", &yes_no(power.has_reset())),
            ("pwdn_gpio", &yes_no(power.has_powerdown())),
            ("rst_time(us)", &power.reset_us()),
            ("stable_time(us)", &power.stable_us),
        ]);
        if let Some(Sensor { link, settings, .. }) = sensor {
            let modes = Alternatives(link.setups.iter().map(|setup| setup.number()));
            out.section("LINK");
            out.table(&[
                ("data_lanes", &settings.setup.lanes),
                ("link_freq", &settings.setup.link_hz),
                ("continuous_clk", &yes_no(settings.setup.continuous_clock)),
                ("modes", &modes),
            ]);
        }
        let line = |line| match line {
            Some(VendorPin::Number(number)) => Maybe(Some(Hex::<2>(number))),
            _ => Maybe(None),
        };
        out.section("CFG_NOT_APPLIED");
        out.table(&[
            ("mclk", &line(resources.cfg.mclk)),
            ("pwdn_pin", &line(resources.cfg.pwdn_pin)),
            ("rst_pin", &line(resources.cfg.rst_pin)),
        ]);
    }

    /// Prints mask 0x4 of `dbg`: the driver's records.
    pub(in crate::sen_core) fn dump_driver(&mut self, out: &mut Report) -> Outcome {
        out.part("sensor driver info");
        for (title, get) in [
            ("ATTR_BASIC", Get::AttrBasic),
            ("ATTR_SIGNAL", Get::AttrSignal),
            ("ATTR_CMDIF", Get::AttrCmdif),
            ("ATTR_IF", Get::AttrIf),
            ("FPS", Get::Fps),
            ("SPEED", Get::Speed),
            ("MODE_BASIC", Get::ModeBasic),
            ("MODE_LVDS", Get::ModeLvds),
            ("MODE_MIPI", Get::ModeMipi),
            ("MODE_DVI", Get::ModeDvi),
            ("MODE_TGE", Get::ModeTge),
        ] {
            out.line(format_args!("----{title}-----"));
            if let Some(record) = self.optional(get)? {
                record.print(self.mode_number(), out);
            }
        }
        Ok(())
    }
}

/// Prints how the mode was chosen. Without a request, the mode's own values are shown as the
/// request.
fn print_selection(mode_request: Option<ModeRequest>, mode: &ModeBasic, out: &mut Report) {
    let by = if mode_request.is_some() {
        "AUTO"
    } else {
        "MANUAL"
    };
    let mode_request = mode_request.unwrap_or(ModeRequest {
        width: mode.crp_size.width,
        height: mode.crp_size.height,
        fps: mode.dft_fps,
        frames: mode.frame_num as u32,
        depth: None,
    });
    out.table(&[("SEL", &by), ("dest", &Hex::<8>(0))]);
    out.table(&[
        ("AUTO:", &"-"),
        ("fps", &mode_request.fps),
        ("sz.w", &mode_request.width),
        ("sz.h", &mode_request.height),
        ("num", &mode_request.frames),
        ("fmt", &DataFmt::Rgb),
        ("bit", &mode_request.depth.unwrap_or(mode.pixel_depth)),
        ("ccir_int", &0),
        ("ccir_fmt", &DviFmt::Ccir601),
        ("mux_en", &0),
        ("mux_num", &0),
    ]);
}

impl Sensor {
    fn dump_state(&self, out: &mut Report) {
        let (now, vd) = (&self.settings, &self.updater.vd);
        let short = |value| Maybe(now.setup.mode.is_hdr().then_some(value));
        let ([expt, short_expt], [gain, short_gain]) = (now.exposure_us(), now.gain_ratio());
        out.table(&[
            ("frame(us)", &now.timing().micros(now.frame_length)),
            ("expt", &expt),
            ("gain", &gain),
            ("short_expt", &short(short_expt)),
            ("short_gain", &short(short_gain)),
            ("flip", &now.flip.bits()),
        ]);
        let (delays, sync_mode) = (now.info().delays, SYNC_MODES.get(now.sync_mode() as usize));
        out.table(&[
            ("black_level", &Maybe(now.setup.mode.black_level)),
            ("expt_delay", &delays.exposure),
            ("gain_delay", &delays.gain),
            (
                "sync_mode",
                &Maybe(sync_mode.and_then(|it| it.to_str().ok())),
            ),
            ("borrowed", &yes_no(now.info().is_borrowed)),
        ]);

        let source = match vd.clock().source() {
            VdSource::None => "NONE",
            VdSource::Interrupt => "IRQ",
            VdSource::Receiver => "RECEIVER",
            VdSource::Events => "EVENTS",
            VdSource::Lost => "LOST",
        };
        let (counters, pending) = vd.status();
        out.section("VD");
        out.table(&[
            ("vd_source", &source),
            ("vd_count", &vd.clock().count()),
            ("pending", &pending),
            ("sent", &counters.sent),
            ("late", &counters.late),
            ("failed", &counters.failed),
            ("timeouts", &counters.timeouts),
            ("interval(us)", &Maybe(vd.clock().last_interval())),
        ]);
    }
}
