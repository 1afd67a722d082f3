// SPDX-License-Identifier: GPL-2.0

//! A camera that comes as data: a description's firmware file, or register scripts.
//!
//! See `docs/descriptions.md`.

mod firmware;
mod info;
mod rows;
mod scripts;
mod witnesses;

use crate::{
    portable::{
        description::{self, AmplifierRecord, FieldRecord, IdRecord, ModeRecord},
        gain::Gain,
        register::{Batch, Poke, Reg},
        row::Row,
        timing::EXPOSURES,
    },
    sen_core::{
        self, Bus, Driver, Get, Items, Record, Resources, SensorInfo, Set, Setup, Site, Witnesses,
    },
};
use kernel::{prelude::*, sync::Arc};
use rows::Loaded;
use witnesses::Confirmed;

/// The name of the I2C driver for `ctl-sen,scripted` nodes.
pub(crate) const SCRIPTED: &CStr = c"scripted";

fn put(batch: &mut Batch, field: &FieldRecord, number: u32) -> Result {
    Ok(batch.put(field.reg, field.encode(number).ok_or(ERANGE)?)?)
}

/// The registers of one amplifier, copied out of the file because every update needs them.
struct Columns {
    /// The fields of the long exposure, and those of the short one if it has its own.
    fields: [Items<FieldRecord>; EXPOSURES],
    /// The register values, in a row for each step. Empty unless the amplifier has a table.
    values: Items<u32>,
}

impl Columns {
    fn new(file: &[u8], amplifier: Option<AmplifierRecord>) -> Result<Self> {
        Ok(Self {
            fields: [
                Items::collect(amplifier.iter().flat_map(|it| it.fields.iter(file)))?,
                Items::collect(amplifier.iter().flat_map(|it| it.short_fields.iter(file)))?,
            ],
            values: Items::collect(amplifier.iter().flat_map(|it| it.values.iter(file)))?,
        })
    }

    /// Encodes the code of each exposure, the long one first.
    fn put(
        &self,
        batch: &mut Batch,
        stage: &sen_core::Amplifier,
        codes: impl Iterator<Item = u32>,
    ) -> Result {
        for (fields, code) in self.fields.iter().zip(codes) {
            let start = stage.step_of(code).saturating_mul(fields.len());
            let mut row = self.values.get(start..).unwrap_or_default().iter();
            (fields.iter())
                .try_for_each(|field| put(batch, field, *row.next().unwrap_or(&code)))?;
        }
        Ok(())
    }
}

/// The driver.
pub(crate) struct Described {
    loaded: Loaded,
    sensor: Arc<SensorInfo>,
    gains: [Columns; 2],
    /// The mode that was loaded last.
    mode: KBox<ModeRecord>,
    confirmed: Confirmed,
    /// The sensor may be streaming.
    running: bool,
}

impl Described {
    /// Creates the driver of the sensor that `loaded` describes.
    #[inline(never)] // Keeps its locals off the stack while the file is checked.
    fn with_file(
        site: &Site<'_>,
        loaded: Loaded,
        info: sen_core::Info,
    ) -> Result<(Self, Resources)> {
        let Loaded { file, chip } = &loaded;
        let resources = site.resources(info)?;
        let [analogue, digital] = chip.gain;
        let mode = KBox::new(chip.modes.iter(file).next().ok_or(EINVAL)?, GFP_KERNEL)?;
        let this = Self {
            sensor: resources.info.sensor.clone().ok_or(EINVAL)?,
            gains: [Columns::new(file, analogue)?, Columns::new(file, digital)?],
            mode,
            confirmed: Confirmed::default(),
            running: false,
            loaded,
        };
        Ok((this, resources))
    }

    fn file(&self) -> &[u8] {
        &self.loaded.file
    }

    /// Returns a register that the chip is sure to have, if its mode has any row.
    fn known_register(&self) -> Option<Reg> {
        let mut rows = description::rows(self.file(), self.mode.setup);
        let first = rows.find_map(|row| match row {
            Row::Run(first, _) => Some(Reg::be(first, 1 << self.loaded.chip.address_width.shift())),
            Row::Poke(poke) | Row::Poll(poke, _) => Some(poke.reg),
            Row::Message(_) | Row::Wait(_) => None,
        });
        self.mode.witness.map(|poke| poke.reg).or(first)
    }

    fn set_control(&self, bus: &Bus, index: usize, value: u32) -> Result {
        let control = self
            .loaded
            .chip
            .controls
            .iter(self.file())
            .nth(index)
            .ok_or(EINVAL)?;
        let Some(poke) = control.poke(value) else {
            let item = control
                .items
                .iter(self.file())
                .nth(value as usize)
                .flatten();
            return self.loaded.run(bus, item.ok_or(EINVAL)?.script);
        };
        // The register is in the page that the settings are in.
        self.sensor.bracket.resolve(bus, |[page, after]| {
            bus.write_group(&[page])?;
            bus.write(poke.reg, poke.apply(|reg| bus.read(reg))?)?;
            bus.write_group(&[after])
        })
    }

    fn check_id(&self, bus: &Bus, id: &IdRecord) -> Result {
        let [before, after] = id.around;
        // The rows around the ID's read may stop a running sensor, so only check that it answers.
        if self.running && !(before.is_empty() && after.is_empty()) {
            return bus.read(id.reg).map(drop);
        }
        let values = || id.values.iter(self.file());
        let wanted = Poke {
            reg: id.reg,
            mask: id.mask,
            value: values().next().unwrap_or(0),
        };
        self.loaded.run(bus, before)?;
        let checked = bus.check_id(wanted, &|read| values().any(|value| value == read));
        match checked {
            Ok(()) | Err(ENODEV) => self.loaded.run(bus, after).and(checked),
            Err(_) => checked,
        }
    }
}

impl Driver for Described {
    fn new(site: &Site<'_>) -> Result<(Self, Resources)> {
        let loaded = if site.driver_name == SCRIPTED {
            scripts::load(&site.client)?
        } else {
            firmware::load(site.device())?
        };
        let info = info::describe(site.device(), &loaded.chip, &loaded.file)?;
        Self::with_file(site, loaded, info)
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        self.loaded.run(bus, self.loaded.chip.stop)?;
        self.running = false;
        Ok(())
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        self.running = true;
        self.loaded.run(bus, self.mode.start)?;
        self.confirmed
            .check_last_writes(bus, &self.loaded, &self.mode);
        Ok(())
    }

    fn witnesses(&self) -> Witnesses {
        self.confirmed.witnesses(&self.mode)
    }

    fn holds(&mut self, bus: &Bus, witness: Poke) -> Result<bool> {
        // A witness is in the page that the settings are in.
        let page = self.sensor.bracket.resolve(bus, |[page, _]| Ok(*page))?;
        bus.write_group(&[&page])?;
        Ok(bus.read(witness.reg)? & witness.mask == witness.value)
    }

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        // A stop that fails is not repeated, as a chip that has reset may never take it.
        if core::mem::take(&mut self.running) && !self.mode.setup.is_empty() {
            self.sleep(bus)?;
        }
        *self.mode = (self
            .loaded
            .chip
            .modes
            .iter(&self.loaded.file)
            .nth(setup.index))
        .ok_or(EINVAL)?;
        self.confirmed
            .set_up(bus, &self.loaded, setup.index, &self.mode)?;
        let mut line = Batch::EMPTY;
        self.set_line_length(&mut line, self.mode.timing.line_counts())?;
        if line.is_empty() {
            Ok(())
        } else {
            self.sensor.bracket.write(bus, &line)
        }
    }

    fn set_line_length(&mut self, batch: &mut Batch, counts: u32) -> Result {
        (self.loaded.chip.line_length.iter()).try_for_each(|field| put(batch, field, counts))
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        let counts = self.mode.timing.counts(frame_length);
        (self.loaded.chip.frame_length.iter()).try_for_each(|field| put(batch, field, counts))
    }

    fn set_expt(&mut self, batch: &mut Batch, lines: &[u32], frame_length: u32) -> Result {
        let (chip, timing) = (&self.loaded.chip, &self.mode.timing);
        for (field, &lines) in [&chip.exposure, &chip.short_exposure]
            .into_iter()
            .zip(lines)
        {
            let shutter = chip.shutter(timing.counts(lines), timing.counts(frame_length));
            field
                .iter()
                .try_for_each(|field| put(batch, field, shutter))?;
        }
        Ok(())
    }

    fn set_gain(&mut self, batch: &mut Batch, gains: &[Gain]) -> Result {
        let ([analogue, digital], stages) = (&self.gains, &self.sensor.gain);
        analogue.put(batch, &stages.analogue, gains.iter().map(|it| it.analogue))?;
        digital.put(batch, &stages.digital, gains.iter().map(|it| it.digital))
    }

    fn set_cfg(&mut self, bus: &Bus, set: Set<'_>) -> Result {
        let script = match set {
            Set::FlipType(flip, _) => self
                .mode
                .flips
                .as_flattened()
                .get(flip.bits() as usize)
                .copied(),
            Set::TestPattern(index) => {
                let pattern = self
                    .loaded
                    .chip
                    .patterns
                    .iter(self.file())
                    .nth(index as usize);
                pattern.map(|pattern| pattern.script)
            }
            Set::Control(index, value) => return self.set_control(bus, index, value),
            Set::User(..) => None,
        };
        self.loaded.run(bus, script.ok_or(EOPNOTSUPP)?)
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        if get != Get::ProbeSen {
            return Err(EOPNOTSUPP);
        }
        match &self.loaded.chip.id {
            Some(id) => self.check_id(bus, id)?,
            None => drop(self.known_register().map(|reg| bus.read(reg)).transpose()?),
        }
        Ok(Record::ProbeSen)
    }
}
