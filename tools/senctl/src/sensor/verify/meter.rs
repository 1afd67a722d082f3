// SPDX-License-Identifier: GPL-2.0

//! A streaming sensor as a light meter, with its controls.

use anyhow::{ensure, Context, Result};

use crate::{
    interrupt,
    pixels::{Cell, Image},
    target::{devices::Device, pipeline::Pipeline, status::Channel, SENSOR_MODE},
    v4l2::{subdev::Subdev, uapi::*, Stream},
};

/// The columns and rows of the patches in which a frame is measured.
pub const GRID: [usize; 2] = [24, 16];
/// A patch is the mean of this many cells across, and down.
const PATCH: usize = 3;
/// More frames than any setting takes to show, with those that wait in buffers.
const SETTLING: u32 = 7;
const TIMEOUT_MS: u32 = 3000;

/// In an order in which their old values fit each other's ranges.
const CHANGED: [u32; 9] = [
    SENSOR_MODE,
    V4L2_CID_HBLANK,
    V4L2_CID_VBLANK,
    V4L2_CID_EXPOSURE,
    V4L2_CID_ANALOGUE_GAIN,
    V4L2_CID_DIGITAL_GAIN,
    V4L2_CID_HFLIP,
    V4L2_CID_VFLIP,
    V4L2_CID_TEST_PATTERN,
];

/// One frame's patches, row by row, on the scale of 10 bits with black in it.
pub struct Patches {
    pub cells: Vec<Cell>,
    pub sequence: u32,
    pub seconds: f64,
}

impl Patches {
    /// Returns the mean of the patches at `places`.
    pub fn level(&self, places: &[usize]) -> f64 {
        let sum: f32 = places.iter().flat_map(|&it| self.cells[it]).sum();
        f64::from(sum) / (4 * places.len().max(1)) as f64
    }

    /// Returns the highest colour of the patch at `place`.
    pub fn peak(&self, place: usize) -> f64 {
        self.cells[place].into_iter().fold(0.0, f32::max).into()
    }
}

fn patch(image: &Image, place: usize) -> Cell {
    let cells = image.cells();
    let along = |index: usize, count: usize, side: usize, part: usize| {
        (2 * (index * PATCH + part) + 1) * side / (2 * count * PATCH)
    };
    let mut mean = [0.0; 4];
    for part in 0..PATCH * PATCH {
        let column = along(place % GRID[0], GRID[0], cells.width, part % PATCH);
        let cell = image.cell(
            column,
            along(place / GRID[0], GRID[1], cells.height, part / PATCH),
        );
        mean.iter_mut()
            .zip(cell)
            .for_each(|(sum, it)| *sum += it / (PATCH * PATCH) as f32);
    }
    mean
}

pub struct Meter {
    pipeline: Pipeline,
    subdev: Subdev,
    channel: Channel,
    stream: Option<Stream>,
    /// The controls as they were.
    saved: Vec<(u32, u32)>,
}

impl Meter {
    pub fn new(camera: &Device) -> Result<Self> {
        let channel = Channel::of(&camera.name())
            .context("the sensor has not probed: try 'senctl doctor'")?;
        ensure!(!camera.is_streaming(), "the camera is in use");
        let pipeline = Pipeline::find(camera, None)?;
        let subdev = pipeline.camera()?;
        let saved = CHANGED
            .into_iter()
            .filter_map(|id| Some((id, subdev.control(id).ok()?)))
            .collect();
        Ok(Self {
            pipeline,
            subdev,
            channel,
            stream: None,
            saved,
        })
    }

    pub fn has(&self, id: u32) -> bool {
        self.saved.iter().any(|it| it.0 == id)
    }

    pub fn get(&self, id: u32) -> Result<u32> {
        Ok(self.subdev.control(id)?)
    }

    /// Sets a control, and returns the nearest value that it has.
    pub fn set(&self, id: u32, value: u32) -> Result<u32> {
        self.subdev.set_control(id, value.min(i32::MAX as u32))?;
        self.get(id)
    }

    /// Returns a figure of the sensor's state, as the module has it.
    pub fn state(&self, name: &str) -> Result<f64> {
        self.channel
            .status()?
            .value(&format!("state.{name}"))
            .with_context(|| format!("the sensor's status has no {name}"))
    }

    /// Stops the stream, and chooses the mode with that number.
    pub fn choose_mode(&mut self, mode: u32) -> Result<()> {
        self.stream = None;
        ensure!(self.modes().contains(&mode), "the board has no mode {mode}");
        if self.has(SENSOR_MODE) {
            self.set(SENSOR_MODE, mode)?;
        }
        Ok(())
    }

    /// Returns the numbers of the modes that the board can carry.
    pub fn modes(&self) -> Vec<u32> {
        self.channel.status().map_or(Vec::new(), |it| it.modes())
    }

    /// Starts the stream anew with that flip on, or with none.
    pub fn restart(&mut self, flip: Option<u32>) -> Result<Patches> {
        self.stream = None;
        self.pipeline.give_back()?;
        for id in [V4L2_CID_HFLIP, V4L2_CID_VFLIP, V4L2_CID_TEST_PATTERN]
            .into_iter()
            .filter(|&it| self.has(it))
        {
            self.set(id, (Some(id) == flip).into())?;
        }
        self.pipeline.set_up()?;
        self.stream = Some(Stream::start(&self.pipeline.video)?);
        self.settled()
    }

    /// Starts the stream at the lowest gain.
    pub fn start(&mut self) -> Result<Patches> {
        for id in [V4L2_CID_ANALOGUE_GAIN, V4L2_CID_DIGITAL_GAIN]
            .into_iter()
            .filter(|&it| self.has(it))
        {
            self.set(id, 0)?;
        }
        self.restart(None)
    }

    pub fn next(&mut self) -> Result<Patches> {
        interrupt::check()?;
        self.stream
            .as_mut()
            .context("the stream is off")?
            .next(TIMEOUT_MS, |frame| {
                let image = Image::new(frame.data, frame.format, 0)?;
                ensure!(image.is_raw(), "its frames are not raw");
                let cells = (0..GRID[0] * GRID[1])
                    .filter(|_| !frame.failed)
                    .map(|it| patch(&image, it))
                    .collect();
                Ok(Patches {
                    cells,
                    sequence: frame.sequence,
                    seconds: frame.time.as_secs_f64(),
                })
            })
    }

    /// Returns the next frame, which has to be whole.
    pub fn whole(&mut self) -> Result<Patches> {
        Some(self.next()?)
            .filter(|it| !it.cells.is_empty())
            .context("the receiver marks frames as broken")
    }

    /// Returns a frame that has all settings so far.
    pub fn settled(&mut self) -> Result<Patches> {
        (1..SETTLING).try_for_each(|_| self.next().map(drop))?;
        self.whole()
    }

    /// Puts the controls and the pipeline back as they were.
    pub fn give_back(&mut self) -> Result<()> {
        self.stream = None;
        let mut changed = self
            .saved
            .iter()
            .filter(|(id, old)| self.get(*id).ok() != Some(*old));
        changed.try_for_each(|&(id, old)| self.set(id, old).map(drop))?;
        // The formats follow the flips, which may move the Bayer order.
        self.pipeline.give_back()?;
        self.pipeline.set_up()?;
        self.pipeline.give_back()
    }
}
