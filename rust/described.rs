// SPDX-License-Identifier: GPL-2.0

//! A raw sensor that comes as a firmware file. See `docs/descriptions.md`.

mod early;
mod info;
mod script;

use crate::{
    linux::device::strings,
    portable::{
        description::{Amplifier, Chip, Description, Fault, Field, Id, Mode},
        gain::Gain,
        register::{Batch, Poke, Reg},
    },
    sen_core::{
        self, Board, Bus, Cause, Driver, Get, Items, Record, SensorInfo, Set, Setup, Site,
        Witnesses,
    },
};
use early::Early;
use kernel::{device::Device, firmware::Firmware, prelude::*, sync::Arc};
use script::run;

/// Checks `file`, and logs its first fault.
#[inline(never)]
fn check(dev: &Device, name: &CStr, file: &[u8]) -> Result<KBox<Chip>> {
    let mut first = None;
    let checked = Description::check(file, &mut |fault: Fault| first = first.or(Some(fault)));
    if let Some(fault) = first {
        return Err(Cause::Firmware.fail(
            dev,
            EINVAL,
            fmt!("the firmware file {name}: {}", format_args!("{fault}")),
        ));
    }
    Ok(KBox::new(checked.ok_or(EINVAL)?.chip, GFP_KERNEL)?)
}

fn file_name(dev: &Device) -> Result<&CStr> {
    let names = dev
        .fwnode()
        .and_then(|node| strings(node, c"firmware-name"));
    let [name] = names
        .ok_or_else(|| Cause::DeviceTree.fail(dev, EINVAL, fmt!("firmware-name takes one file")))?;
    Ok(name)
}

fn put(batch: &mut Batch, field: &Field, number: u32) -> Result {
    Ok(batch.put(field.reg, field.encode(number).ok_or(ERANGE)?)?)
}

/// The registers of one amplifier, taken out of the file as every update needs them.
struct Columns {
    fields: Items<Field>,
    /// A row for each step, if it has a table.
    values: Items<u32>,
}

impl Columns {
    fn new(file: &[u8], amplifier: Option<Amplifier>) -> Result<Self> {
        Ok(Self {
            fields: Items::collect(amplifier.iter().flat_map(|it| it.fields.iter(file)))?,
            values: Items::collect(amplifier.iter().flat_map(|it| it.values.iter(file)))?,
        })
    }

    fn put(&self, batch: &mut Batch, stage: &sen_core::Amplifier, code: u32) -> Result {
        let start = stage.step_of(code).saturating_mul(self.fields.len());
        let mut row = self.values.get(start..).unwrap_or_default().iter();
        (self.fields.iter()).try_for_each(|field| put(batch, field, *row.next().unwrap_or(&code)))
    }
}

/// The driver.
pub(crate) struct Described {
    file: KVec<u8>,
    sensor: Arc<SensorInfo>,
    chip: KBox<Chip>,
    gains: [Columns; 2],
    /// The mode that was loaded last.
    mode: KBox<Mode>,
    early: Early,
    /// It may be sending.
    running: bool,
}

impl Described {
    fn file(&self) -> &[u8] {
        &self.file
    }

    fn check_id(&self, bus: &Bus, id: &Id) -> Result {
        let [before, after] = id.around;
        // Those rows may well stop a running sensor.
        if self.running && !(before.is_empty() && after.is_empty()) {
            return bus.read(id.reg).map(drop);
        }
        let values = || id.values.iter(self.file());
        let wanted = Poke {
            reg: id.reg,
            mask: id.mask,
            value: values().next().unwrap_or(0),
        };
        run(bus, self.file(), before)?;
        let checked = bus.check_id(wanted, &|read| values().any(|value| value == read));
        match checked {
            Ok(()) | Err(ENODEV) => run(bus, self.file(), after).and(checked),
            Err(_) => checked,
        }
    }
}

impl Driver for Described {
    fn name() -> &'static CStr {
        c"described"
    }

    fn new(site: &Site<'_>) -> Result<(Self, Board)> {
        let (dev, name) = (site.device(), file_name(site.device())?);
        let firmware = Firmware::request_nowarn(name, dev).map_err(|error| {
            Cause::Firmware.fail(dev, error, fmt!("cannot load the firmware file {name}"))
        })?;
        let mut file = KVec::new();
        file.extend_from_slice(firmware.data(), GFP_KERNEL)?;
        let chip = check(dev, name, &file)?;
        let board = site.board(info::describe(dev, &chip, &file)?)?;
        let [analogue, digital] = chip.gain;
        let mode = KBox::new(chip.modes.iter(&file).next().ok_or(EINVAL)?, GFP_KERNEL)?;
        let this = Self {
            sensor: board.info.sensor.clone().ok_or(EINVAL)?,
            gains: [
                Columns::new(&file, analogue)?,
                Columns::new(&file, digital)?,
            ],
            mode,
            early: Early::default(),
            running: false,
            chip,
            file,
        };
        Ok((this, board))
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        run(bus, self.file(), self.chip.stop)?;
        self.running = false;
        Ok(())
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        self.running = true;
        run(bus, self.file(), self.mode.start)
    }

    fn witnesses(&self) -> Witnesses {
        Witnesses {
            mode: [self.early.witness, None],
            output: self.mode.witness,
        }
    }

    fn holds(&mut self, bus: &Bus, witness: Poke) -> Result<bool> {
        // A witness is in the page that the settings are in.
        let [page, _] = self.sensor.bracket.resolve(bus)?;
        bus.write_group(&[&page])?;
        Ok(bus.read(witness.reg)? & witness.mask == witness.value)
    }

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        if self.running {
            self.sleep(bus)?;
        }
        *self.mode = self
            .chip
            .modes
            .iter(&self.file)
            .nth(setup.index)
            .ok_or(EINVAL)?;
        self.early
            .load(bus, &self.file, &self.chip, (setup.index, &self.mode))
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        let counts = self.mode.timing.counts(frame_length);
        (self.chip.frame_length.iter()).try_for_each(|field| put(batch, field, counts))
    }

    fn set_expt(&mut self, batch: &mut Batch, lines: &[u32], frame_length: u32) -> Result {
        let &[lines] = lines else { return Err(EINVAL) };
        let timing = &self.mode.timing;
        let shutter = self
            .chip
            .shutter(timing.counts(lines), timing.counts(frame_length));
        (self.chip.exposure.iter()).try_for_each(|field| put(batch, field, shutter))
    }

    fn set_gain(&mut self, batch: &mut Batch, gains: &[Gain]) -> Result {
        let &[gain] = gains else { return Err(EINVAL) };
        let ([analogue, digital], stages) = (&self.gains, &self.sensor.gain);
        analogue.put(batch, &stages.analogue, gain.analogue)?;
        digital.put(batch, &stages.digital, gain.digital)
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
                let pattern = self.chip.patterns.iter(self.file()).nth(index as usize);
                pattern.map(|pattern| pattern.script)
            }
            Set::User(..) => None,
        };
        run(bus, self.file(), script.ok_or(EOPNOTSUPP)?)
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        if get != Get::ProbeSen {
            return Err(EOPNOTSUPP);
        }
        match &self.chip.id {
            Some(id) => self.check_id(bus, id)?,
            None => {
                let known = self
                    .mode
                    .witness
                    .map(|poke| poke.reg)
                    .or(script::first_register(self.file(), self.mode.setup));
                bus.read(known.unwrap_or(Reg::byte(0)))?;
            }
        }
        Ok(Record::ProbeSen)
    }
}
