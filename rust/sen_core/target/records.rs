// SPDX-License-Identifier: GPL-2.0

//! `get_cfg`: the chip's own answer, or else one made from its description and state.

use super::Target;
use crate::{
    portable::{
        gain::{Gain, UNITY},
        math::{div, div_round, mul},
        timing::EXPOSURES,
    },
    sen_core::{
        attr::*,
        channel::{Channel, Outcome},
        sensor::Sensor,
        Get, Pixel, Setup,
    },
};
use kernel::prelude::*;

/// The version of the core and of the drivers that come with it.
const VERSION: &str = "0.2.0";

impl Target<'_> {
    /// Returns the index of the current mode.
    pub(crate) fn mode_index(&self) -> usize {
        (self.parts().1).map_or(0, |sensor| sensor.settings.setup.index)
    }

    /// Returns a record, if the channel is open and, where the record needs it, powered.
    pub(crate) fn get(&mut self, get: Get, mode: usize) -> Outcome<Record> {
        match get {
            Get::Temp | Get::PlugInfo | Get::ProbeSen | Get::User(_) => {
                self.channel().need_power()?
            }
            _ => self.channel().need_open()?,
        }
        self.record(get, mode)
    }

    /// Returns a record without checking that the channel is open or powered.
    pub(crate) fn record(&mut self, get: Get, mode: usize) -> Outcome<Record> {
        if let Some(sensor) = self.parts().1 {
            sensor.setup(mode)?;
        }
        let (
            Channel {
                resources, chip, ..
            },
            mut answer,
        ) = (self.channel(), None);
        let asked = chip.exclusive(&mut |driver| {
            answer = Some(driver.get_cfg(&resources.bus, get, mode)?);
            Ok(())
        });
        match asked {
            Err(EOPNOTSUPP) => self.derive(get, mode),
            asked => Ok(asked.and(answer.ok_or(EINVAL))?),
        }
    }

    fn derive(&self, get: Get, mode: usize) -> Outcome<Record> {
        let (Channel { resources, .. }, state) = self.parts();
        let (sensor, client) = (resources.info.sensor.as_deref(), resources.bus.client());
        Ok(match get {
            Get::AttrBasic => Record::AttrBasic(AttrBasic {
                name: resources.info.name,
                vendor: resources.info.vendor,
                max_senmode: sensor.map_or(1, |sensor| sensor.modes.len()),
                flips: sensor.map(|sensor| sensor.flips).unwrap_or_default(),
                chgfps: state.is_some_and(|state| state.settings.timing().has_lines()),
                sync_timing: sensor
                    .is_some_and(|sensor| sensor.delays.gain < sensor.delays.exposure)
                    .into(),
            }),
            Get::AttrSignal => Record::AttrSignal(AttrSignal {
                kind: if state.is_some_and(|state| state.settings.is_triggered()) {
                    SignalType::Slave
                } else {
                    SignalType::Master
                },
                vd_active: Polarity::High,
                hd_active: Polarity::High,
                vd_phase: Phase::Rising,
                hd_phase: Phase::Rising,
                data_phase: Phase::Rising,
            }),
            Get::AttrCmdif => Record::AttrCmdif(AttrCmdif {
                bus: client.bus_number(),
                address: client.address(),
                clock_hz: client.bus_hz(),
            }),
            Get::AttrIf => Record::AttrIf(IfType::Mipi),
            Get::SendrvVer => Record::SendrvVer(VERSION),
            _ => state
                .ok_or(EOPNOTSUPP)?
                .derive(get, mode, resources.power.clock_hz())?,
        })
    }
}

impl Sensor {
    fn derive(&self, get: Get, mode: usize, mclk: u32) -> Outcome<Record> {
        let (now, setup) = (&self.settings, self.setup(mode)?);
        let in_use = |values: [u32; EXPOSURES]| [0, 1].map(|n| now.in_use(&values).get(n).copied());
        Ok(match get {
            Get::Expt if now.info().has_exposure => Record::Expt(in_use(now.exposure_us())),
            Get::Gain if now.info().has_gain() => Record::Gain(in_use(now.gain_ratio())),
            Get::FlipType => Record::FlipType(now.flip),
            Get::Fps => Record::Fps(Fps {
                chg_fps: now.timing().fps_of(now.asked_length),
                cur_fps: now.timing().fps_of(now.frame_length),
            }),
            Get::Speed => Record::Speed(Speed {
                mclk,
                pclk: setup.mode.pclk,
                // The link carries two bits in each clock, which cancels the division by 2.
                data_rate: div(
                    mul(setup.link_hz, setup.lanes.into()),
                    setup.mode.pixel.bits().into(),
                ),
            }),
            Get::Modesel(mode_request) => Record::Modesel(self.select(mode_request)?.index),
            Get::ModeBasic => Record::ModeBasic(self.mode_basic(&setup)),
            Get::ModeMipi => Record::ModeMipi(ModeMipi {
                clk_lane: 1,
                data_lane: setup.lanes,
                manual_info: Default::default(),
                save_pwr: false,
                sel_frm_id: [0, setup.mode.is_hdr().into()],
                sel_bit_ofs: if setup.mode.is_hdr() { 0b11 } else { 0 },
            }),
            _ => return Err(EOPNOTSUPP.into()),
        })
    }

    fn mode_basic(&self, setup: &Setup) -> ModeBasic {
        let (mode, amplifiers) = (&setup.mode, &setup.sensor.gain);
        let order = setup.order(self.settings.flip);
        let [_, analogue] = amplifiers.analogue_range();
        let most = amplifiers.ratio(Gain {
            analogue,
            digital: amplifiers.digital.max,
        });
        ModeBasic {
            if_type: IfType::Mipi,
            data_fmt: match (order, mode.pixel) {
                (_, Pixel::Coded(_)) => DataFmt::Yuv,
                (Some(_), _) => DataFmt::Rgb,
                (None, _) => DataFmt::YOnly,
            },
            mode_type: if mode.is_hdr() {
                ModeType::StaggerHdr
            } else {
                ModeType::Linear
            },
            dft_fps: mode.timing.fps,
            frame_num: mode.timing.exposures(),
            stpix: order.map(|it| it.moved(mode.active.left & 1 == 1, mode.active.top & 1 == 1)),
            pixel_depth: mode.pixel.bits(),
            valid_size: mode.size,
            act_size: mode.active,
            crp_size: mode.active.size,
            signal_info: ModeSignal {
                hd_sync: 0,
                hd_period: mode.hd_period,
                vd_sync: 0,
                vd_period: mode.timing.frame_length,
            },
            // The vendor states the limit in whole factors.
            gain: (
                UNITY,
                div_round(most.into(), UNITY.into()).saturating_mul(UNITY),
            ),
            binning_ratio: mode.binning_ratio,
        }
    }
}
