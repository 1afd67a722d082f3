// SPDX-License-Identifier: GPL-2.0

//! The chips of `dts/sim/rig.dtsi`, and how to tell that all is well with one.

use std::{fs, path::Path, time::Duration};

use anyhow::{bail, ensure, Context, Result};
use frames::{
    judge::{judge, Colour::*},
    setting::Setting,
};
use senctl::{
    pixels::Image,
    v4l2::{Frame, Stream},
};

use crate::rig::{self, Client};

/// A chip with its bus, supplies and receiver.
pub struct Slot {
    pub number: u8,
    pub driver: &'static str,
    address: u8,
    /// Controls for the usual brightness, for the same with twice the gain, and for twice that.
    settings: Option<[&'static str; 3]>,
}

const OS05A10: Slot = Slot {
    number: 1,
    driver: "os05a10",
    address: 0x36,
    settings: Some([
        "exposure=750,analogue_gain=128",
        "exposure=375,analogue_gain=256",
        "exposure=750,analogue_gain=256",
    ]),
};

const IMX317: Slot = Slot {
    number: 2,
    driver: "imx317",
    address: 0x1a,
    settings: Some([
        "exposure=1364,analogue_gain=0",
        "exposure=682,analogue_gain=1024",
        "exposure=1364,analogue_gain=1024",
    ]),
};

/// By then an unused sensor is off: a second, and the slack of that timer.
pub const IDLE_MS: u64 = 1400;

/// That many slots come first and have different chips.
pub const CHIPS: usize = 5;

#[rustfmt::skip]
pub const SLOTS: [Slot; 7] = [
    OS05A10,
    IMX317,
    Slot { number: 3, driver: "scripted", address: 0x1a, settings: None },
    Slot { number: 4, driver: "lt7911uxe", address: 0x43, settings: None },
    // Its controls are those of the camera on link A.
    Slot { number: 0, driver: "max96712", address: 0x29, ..OS05A10 },
    Slot { number: 5, ..OS05A10 },
    Slot { number: 6, ..IMX317 },
];

/// Indices of `Slot::settings`, and the grey patch's signal under each.
pub const USUAL: usize = 0;
pub const TRADED: usize = 1;
pub const BRIGHT: usize = 2;
const LEVELS: [f32; 3] = [201.0, 201.0, 402.0];

impl Slot {
    pub fn is_deserializer(&self) -> bool {
        self.number == 0
    }

    pub fn is_bridge(&self) -> bool {
        self.driver == "lt7911uxe"
    }

    pub fn has_controls(&self) -> bool {
        self.settings.is_some()
    }

    /// Returns the name of its node of a kind, such as `csi`.
    pub fn own(&self, kind: &str) -> String {
        match self.number {
            0 => kind.into(),
            number => format!("{kind}{number}"),
        }
    }

    pub fn client(&self) -> Client {
        Client(format!("{}-{:04x}", self.number, self.address))
    }

    /// Returns the serializer and then the sensor of each camera that has a bus.
    pub fn cameras(&self) -> Vec<[Client; 2]> {
        let camera = |(link, sensor): (u8, u8)| {
            let bus = fs::read_link(self.client().path().join(format!("channel-{link}"))).ok()?;
            let bus = bus.file_name()?.to_str()?.strip_prefix("i2c-")?;
            Some([0x40, sensor].map(|address| Client(format!("{bus}-{address:04x}"))))
        };
        [(0, 0x36), (1, 0x1a)]
            .into_iter()
            .filter_map(camera)
            .collect()
    }

    /// Returns the device that has its controls.
    pub fn sensor(&self) -> Client {
        let camera = self.cameras().into_iter().next();
        camera.map_or_else(|| self.client(), |[_, sensor]| sensor)
    }

    /// Binds whatever of it has no driver.
    pub fn bind(&self) -> Result<()> {
        self.client().bind()?;
        self.cameras().iter().flatten().try_for_each(Client::bind)
    }

    pub fn unbind(&self) -> Result<()> {
        self.client().unbind()?;
        self.check_counts()
    }

    pub fn rebind(&self) -> Result<()> {
        self.unbind()?;
        self.bind()
    }

    pub fn setting(&self, index: usize) -> Result<Setting> {
        let list = self.settings.context("it has no controls")?[index];
        Setting::controls(&self.sensor().subdev()?, list, false)
    }

    /// Sets the controls, if it has any.
    pub fn set(&self, index: usize) -> Result<()> {
        if self.has_controls() {
            self.setting(index)?.apply().map(drop)
        } else {
            Ok(())
        }
    }

    /// Runs `work` under a fault of the bus, and returns how many transfers that hit.
    pub fn faulty<T>(&self, fault: &str, work: impl FnOnce() -> T) -> Result<(u32, T)> {
        let file = |name| format!("i2c{}/{name}", self.number);
        rig::tell(file("stats"), "\n")?;
        rig::tell(file("fault"), fault)?;
        let result = work();
        rig::tell(file("fault"), "none")?;
        Ok((rig::ask(file("stats"), "injected")?.parse()?, result))
    }

    /// Returns the names of its chips on the board.
    pub fn models(&self) -> Vec<String> {
        let behind = ["cam0", "cam1", "imager0", "imager1"].map(String::from);
        let behind = behind.into_iter().filter(|_| self.is_deserializer());
        behind.chain([self.own("chip")]).collect()
    }

    /// Forgets the rules that a fault has made the driver break.
    pub fn forgive(&self) -> Result<()> {
        let forgive = |model| rig::tell(format!("{model}/state"), "\n");
        self.models().into_iter().try_for_each(forgive)
    }

    pub fn check_rules(&self) -> Result<()> {
        for model in self.models() {
            let broken = rig::ask(format!("{model}/state"), "last_violation")?;
            ensure!(broken == "none", "{model}: {broken}");
        }
        Ok(())
    }

    /// Returns the platform devices of its supplies.
    pub fn supplies(&self) -> Vec<String> {
        let count = if self.is_bridge() { 1 } else { 3 };
        match self.number {
            0 => vec!["regulator-poc0".into(), "regulator-poc1".into()],
            number => (0..count).map(|k| format!("rail{number}{k}")).collect(),
        }
    }

    /// Checks the counts of clock, supplies and runtime PM, while it is unbound or idle.
    pub fn check_counts(&self) -> Result<()> {
        let is = |path: &Path, wanted: u8| {
            let count = rig::read(path)?;
            ensure!(count == wanted.to_string(), "{} is {count}", path.display());
            Ok(())
        };
        let stays_on = self.is_bridge() || self.is_deserializer();
        let on = u8::from(stays_on && self.client().is_bound());
        is(&self.client().path().join("power/runtime_usage"), on)?;
        for supply in self.supplies() {
            let device = Path::new("/sys/bus/platform/devices").join(&supply);
            let users = on + u8::from(device.join("of_node/regulator-always-on").exists());
            let folders = rig::entries(device.join("regulator"));
            is(&folders.first().context(supply)?.join("num_users"), users)?;
        }

        let mut clocks = vec![self.own("mclk")];
        for [serializer, sensor] in self.cameras() {
            is(&sensor.path().join("power/runtime_usage"), 0)?;
            clocks.push(serializer.0);
        }
        for clock in clocks {
            is(
                format!("/sys/kernel/debug/clk/{clock}/clk_prepare_count").as_ref(),
                0,
            )?;
        }
        if self.is_deserializer() && on == 1 {
            ensure!(
                rig::ask("cam0/state", "mfp4")? == "0",
                "the camera's clock runs"
            );
            ensure!(
                rig::ask("chip/state", "csi_enabled")? == "0",
                "the output is on"
            );
        }
        Ok(())
    }
}

/// A slot's capture nodes, with buffers that outlast its driver.
pub struct Capture {
    pub slot: &'static Slot,
    pub streams: Vec<Stream>,
}

/// Returns the level of a frame that shows the card.
fn level_of(frame: &Frame<'_>) -> Result<f32> {
    let verdict = judge(&Image::new(frame.data, frame.format, 64)?);
    ensure!(frame.full && !frame.failed, "a broken frame");
    ensure!(verdict.corners == [Red, Green, Blue, Grey], "not the card");
    Ok(verdict.level)
}

/// Waits for a frame, and returns its number and its level.
pub fn shoot(stream: &mut Stream) -> Result<(u32, f32)> {
    stream.next(3000, |frame| Ok((frame.sequence, level_of(&frame)?)))
}

/// Waits for a frame that began after `since`, and returns its time and its level.
pub fn shoot_after(stream: &mut Stream, since: Duration) -> Result<(Duration, f32)> {
    loop {
        let (time, level) = stream.next(3000, |frame| Ok((frame.time, level_of(&frame))))?;
        if time > since {
            return Ok((time, level?));
        }
    }
}

pub fn is_level(level: f32, setting: usize) -> bool {
    (level / LEVELS[setting] - 1.0).abs() < 0.02
}

impl Capture {
    pub fn open(slot: &'static Slot) -> Result<Self> {
        let nodes = rig::nodes(format!("/sys/bus/platform/devices/{}", slot.own("csi")));
        let streams = nodes.iter().map(|node| Stream::prepare(node, 1));
        let streams = streams.collect::<Result<Vec<_>>>()?;
        ensure!(!streams.is_empty(), "no capture node");
        Ok(Self { slot, streams })
    }

    /// Binds every slot, and opens it.
    pub fn all() -> Result<Vec<Self>> {
        let open = |slot: &'static Slot| slot.bind().and_then(|()| Self::open(slot));
        SLOTS.iter().map(open).collect()
    }

    pub fn on(&mut self) -> Result<()> {
        self.streams.iter_mut().try_for_each(Stream::on)
    }

    pub fn off(&mut self) -> Result<()> {
        self.streams.iter_mut().try_for_each(Stream::off)
    }

    /// Checks that streams which are on have frames, and soon have the level of `setting`.
    pub fn shows(&mut self, setting: usize) -> Result<()> {
        // The buffers may have been filled long ago.
        for stream in &mut self.streams {
            stream.next(3000, |_| Ok(()))?;
            shoot(stream)?;
        }
        let mut level = 0.0;
        for _ in 0..5 {
            level = shoot(&mut self.streams[0])?.1;
            if !self.slot.has_controls() || is_level(level, setting) {
                return Ok(());
            }
        }
        bail!("the level is {level}, not {}", LEVELS[setting])
    }

    /// Checks that a fresh start gives a good first frame, and leaves nothing on.
    pub fn recovers(&mut self) -> Result<()> {
        self.off()?;
        self.slot.forgive()?;
        self.slot.set(USUAL)?;
        self.on()?;
        for (index, stream) in self.streams.iter_mut().enumerate() {
            let (_, level) = shoot(stream)?;
            let is_judged = index == 0 && self.slot.has_controls();
            ensure!(!is_judged || is_level(level, USUAL), "the level is {level}");
        }
        self.off()?;
        rig::pause(IDLE_MS);
        self.slot.check_rules()?;
        self.slot.check_counts()
    }
}
