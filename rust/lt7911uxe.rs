// SPDX-License-Identifier: GPL-2.0

//! Lontium LT7911UXE DisplayPort to CSI-2 bridge. See `docs/lt7911uxe.md`.
//!
//! The chip's own firmware does the work. The host reads its mailbox, and switches
//! its output.

mod controls;
mod mailbox;
mod ports;
mod subdev;
mod watcher;

pub(crate) use subdev::Bridge;

use crate::{
    portable::{
        burst::AddressWidth,
        name::Name,
        register::{Endian, Poke, Reg},
    },
    sen_core::{
        attr::{Fps, PlugInfo, Vendor},
        report::{yes_no, Hex, Maybe},
        Bus, Driver, Get, Info, Items, Power, PowerInfo, Record, Report, Resources, Site, WireInfo,
        Witnesses,
    },
};
use kernel::{prelude::*, sync::Arc};
use mailbox::{DpInput, InputVideo};

/// The bank selector, which is at this offset in every bank.
const BANK_SELECT: u8 = 0xff;

const MAILBOX_BANK: u8 = 0xe0;
/// The firmware's name and version, two bytes each.
const FIRMWARE: Reg = Reg::be(0x80, 4);
const OUTPUT: Reg = Reg::byte(0xb0);
/// While this is set the host can reach every register, and the firmware stands still.
const I2C_CONTROL: Reg = Reg::byte(0xee);

const ID_BANK: u8 = 0xe1;
const CHIP_ID: Reg = Reg::be(0x00, 2);
const LT7911UXE_ID: u32 = 0x2204;

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits8, Endian::Big);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::Fixed(&const { [Name::new("vdd")] }),
    clocks: Items::NONE,
    reset_us: 120_000,
    stable_us: 300_000,
    always_on: true,
};

/// The driver.
pub(crate) struct Lt7911uxe {
    mailbox: Bus,
    power: Arc<Power>,
    /// What `FIRMWARE` holds, once the chip has been identified.
    firmware: Option<u32>,
    input: DpInput,
    /// The signal is not the one that the stream was started for, so the output stays off.
    held: bool,
}

impl Lt7911uxe {
    /// Reads the ID, which stops the firmware, and then restarts the chip.
    fn identify(&mut self, bus: &Bus) -> Result {
        if !self.power.resets_chip() {
            // The firmware must not be stopped under a stream that an earlier driver has left on.
            self.sleep(bus)?;
        }
        let (bank, wanted) = (
            bus.in_bank(BANK_SELECT, ID_BANK),
            Poke::new(CHIP_ID, LT7911UXE_ID),
        );
        let checked = (self.mailbox.write(I2C_CONTROL, 1))
            .and_then(|()| bank.check_id(wanted, &|id| id == LT7911UXE_ID));
        // Even a failed write may have stopped the firmware, so always release it, and try twice.
        let hand_back = || self.mailbox.write(I2C_CONTROL, 0);
        checked.and(hand_back().or_else(|_| hand_back()))?;
        self.power.pulse_reset()?;
        self.read_firmware()
    }

    /// Reads the firmware's name and version, and logs them if they have changed.
    fn read_firmware(&mut self) -> Result {
        let firmware = self.mailbox.read(FIRMWARE)?;
        if self.firmware.replace(firmware) == Some(firmware) {
            return Ok(());
        }
        let bus = &self.mailbox;
        if self.is_blank() {
            dev_warn!(
                bus.device(),
                "the firmware is blank, or has not started yet: if it stays so, flash it\n"
            )
        } else {
            let (name, version) = (firmware >> 16, firmware & 0xffff);
            dev_info!(
                bus.device(),
                "firmware name {name:#06x}, version {version:#06x}\n"
            );
        }
        Ok(())
    }

    fn is_blank(&self) -> bool {
        matches!(self.firmware, Some(0 | u32::MAX))
    }

    /// Reads the mailbox into `input`.
    fn poll(&mut self) -> Result {
        self.input = mailbox::read(&self.mailbox, &self.input)?;
        if self.is_blank() && self.input.present {
            self.read_firmware()
        } else {
            Ok(())
        }
    }

    fn video(&self) -> Result<InputVideo> {
        self.input.video.ok_or(ENOLINK)
    }

    /// Splits an address such as 0xe084 into its bank and its registers there.
    fn locate(bus: &Bus, reg: Reg) -> Result<(Bus, Reg)> {
        let [bank, offset] = reg.address().to_be_bytes();
        let width = u8::try_from(reg.width())?;
        // The last offset is the bank selector.
        offset.checked_add(width).ok_or(ERANGE)?;
        Ok((
            bus.in_bank(BANK_SELECT, bank),
            Reg::be(offset.into(), width),
        ))
    }
}

impl Driver for Lt7911uxe {
    fn new(site: &Site<'_>) -> Result<(Self, Resources)> {
        let resources = site.resources(Info::new("lt7911uxe", Vendor::Others, WIRE, POWER))?;
        let this = Self {
            mailbox: resources.bus.in_bank(BANK_SELECT, MAILBOX_BANK),
            power: resources.power.clone(),
            firmware: None,
            input: DpInput::default(),
            held: false,
        };
        Ok((this, resources))
    }

    fn det_plug_in(&mut self, _bus: &Bus) -> Result<bool> {
        Ok(self.input.present)
    }

    fn sleep(&mut self, _bus: &Bus) -> Result {
        self.mailbox.write(OUTPUT, 0)
    }

    fn wakeup(&mut self, _bus: &Bus) -> Result {
        self.mailbox.write(OUTPUT, (!self.held).into())
    }

    fn witnesses(&self) -> Witnesses {
        let address = u16::from(MAILBOX_BANK) << 8 | OUTPUT.address();
        let output = Poke {
            mask: 1,
            ..Poke::new(Reg::byte(address), 1)
        };
        Witnesses {
            output: Some(output),
            ..Witnesses::default()
        }
    }

    /// An output that the driver holds off reads as it does after a reset, so it counts as intact.
    fn holds(&mut self, _bus: &Bus, _output: Poke) -> Result<bool> {
        Ok(self.mailbox.read(OUTPUT)? != 0 || self.held)
    }

    fn write(&mut self, bus: &Bus, reg: Reg, value: u32) -> Result {
        Self::locate(bus, reg).and_then(|(bank, reg)| bank.write(reg, value))
    }

    fn read(&mut self, bus: &Bus, reg: Reg) -> Result<u32> {
        Self::locate(bus, reg).and_then(|(bank, reg)| bank.read(reg))
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        match get {
            // Only the first identification may stop the firmware.
            Get::ProbeSen if self.firmware.is_none() => {
                self.identify(bus).map(|()| Record::ProbeSen)
            }
            Get::ProbeSen => self.mailbox.read(FIRMWARE).map(|_| Record::ProbeSen),
            Get::Fps => {
                let fps = self.video().map_or(0, |video| video.fps());
                Ok(Record::Fps(Fps {
                    chg_fps: fps,
                    cur_fps: fps,
                }))
            }
            Get::PlugInfo => self.video().map(|video| {
                let [encoding, depth, ports, format] =
                    [video.encoding, video.depth, video.ports, video.format].map(u32::from);
                Record::PlugInfo(PlugInfo {
                    size: video.timings().size(),
                    fps: video.fps(),
                    interlace: video.is_interlaced(),
                    param: [encoding, depth, ports, format, video.link_khz()],
                })
            }),
            _ => Err(EOPNOTSUPP),
        }
    }

    fn dump(&mut self, _bus: &Bus, out: &mut Report) -> Result {
        if self.is_blank() {
            self.read_firmware()?;
        }
        let (firmware, input) = (self.firmware.unwrap_or(0), &self.input);
        out.section("BRIDGE");
        out.table(&[
            ("fw_name", &Hex::<4>(firmware >> 16)),
            ("fw_version", &Hex::<4>(firmware & 0xffff)),
            ("fw_blank", &yes_no(self.is_blank())),
            ("status", &Hex::<2>(input.status.into())),
            ("signal", &yes_no(input.present)),
            ("output_held", &yes_no(self.held)),
        ]);

        out.section("VIDEO");
        if let Some(video) = input.video {
            out.table(&[
                ("h_active", &video.active.width),
                ("v_active", &video.active.height),
                ("h_total", &video.total.width),
                ("v_total", &video.total.height),
                ("pclk(kHz)", &video.pixel_khz),
                ("frame_rate", &video.fps()),
                ("interlaced", &yes_no(video.is_interlaced())),
            ]);
            out.table(&[
                ("dp_encoding", &Maybe(video.encoding_name())),
                ("dp_depth", &Maybe(video.bits())),
                ("mipi_format", &Maybe(video.output().map(|(name, _)| name))),
                ("ports", &video.ports),
                ("link_freq(kHz)", &video.link_khz()),
            ]);
        }
        out.section("AUDIO");
        if let Some(audio) = input.audio {
            out.table(&[("rate(Hz)", &audio.rate_hz), ("channels", &audio.channels)]);
        }
        out.section("HDR");
        if let Some(hdr) = input.metadata() {
            let [[gx, gy], [bx, by], [rx, ry]] = hdr.primaries;
            out.table(&[
                ("eotf", &hdr.eotf),
                ("green", &format_args!("{gx},{gy}")),
                ("blue", &format_args!("{bx},{by}")),
                ("red", &format_args!("{rx},{ry}")),
                ("white", &format_args!("{},{}", hdr.white[0], hdr.white[1])),
                ("max_lum", &hdr.max_luminance),
                ("min_lum", &hdr.min_luminance),
                ("max_cll", &hdr.max_cll),
                ("max_fall", &hdr.max_fall),
            ]);
        }
        if let Some(packet) = &input.hdr {
            out.line(format_args!("  packet {packet:02x?}"));
        }
        Ok(())
    }
}
