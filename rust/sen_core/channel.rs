// SPDX-License-Identifier: GPL-2.0

//! One chip at run time, and the rules for what may be done to it when.
//!
//! A channel is open from probe on. It is powered while the shell or a stream wants it.

mod health;
mod link;
mod outcome;
mod records;
mod recovery;
mod sensor;
pub(super) mod settings;
mod switch;
mod updater;

pub(crate) use health::Output;
pub(super) use outcome::{require, Outcome, Refusal};
pub(super) use sensor::Sensor;

use super::{late, log::Level, Board, Cause, Driver, Get, Set, Setup, Statics, UserData};
use crate::{
    linux::pm,
    portable::{
        command::{Request, Wish},
        register::Reg,
    },
};
use health::Health;
use kernel::{prelude::*, sync::Arc};
use settings::{Levels, Settings};
use switch::Switch;

/// How long a chip stays on after its last use.
const AUTOSUSPEND_MS: u16 = 1000;

/// A chip with its state. The subdevice's lock guards it.
///
/// A front that needs its own driver's type keeps a `Channel<D>`, which coerces to a `Channel`.
pub(crate) struct Channel<D: Driver + ?Sized = dyn Driver> {
    pub(super) open: bool,
    pub(crate) output: Output,
    /// A receiver has started the stream.
    streaming: bool,
    /// While the system sleeps, the output to come back to.
    resumes_to: Option<Output>,
    pub(super) health: Health,
    // Dropped in this order: the queue must be gone before the power is.
    pub(super) sensor: Option<KBox<Sensor>>,
    shell_power: Option<pm::Active>,
    stream_power: Option<pm::Active>,
    standing_power: Option<pm::Active>,
    pm: pm::Runtime,
    switch: Arc<Switch>,
    pub(crate) board: Board,
    pub(crate) chip: D,
}

impl<D: Driver> Channel<D> {
    /// Opens a channel, after checking that the chip is there.
    // The channel passes through this frame, so it must not be that of the whole probe.
    #[inline(never)]
    pub(crate) fn new(board: Board, driver: &Statics) -> Result<KBox<Self>> {
        let sensor = (board.info.sensor.as_ref()).map(|info| Sensor::new(&board, info, driver));
        let switch = Switch::new(&board, driver.reset)?;
        let channel = Self {
            open: false,
            output: Output::Off,
            streaming: false,
            resumes_to: None,
            health: Health::new(),
            sensor: sensor.transpose()?,
            shell_power: None,
            stream_power: None,
            standing_power: None,
            chip: D::new(&board)?,
            pm: pm::Runtime::new(board.device(), switch.clone(), AUTOSUSPEND_MS)?,
            switch,
            board,
        };
        let mut boxed = KBox::new(channel, GFP_KERNEL)?;
        <Channel>::identify(&mut *boxed).map(|()| boxed)
    }
}

impl Channel {
    fn identify(&mut self) -> Result {
        self.open()?;
        let power = self.pm.get().inspect_err(|_| {
            Cause::Power.note(self.board.device(), fmt!("it cannot be powered on"));
        })?;
        let (info, dev) = (&self.board.info, self.board.device());
        if let Err(error) = self.chip.get_cfg(&self.board.bus, Get::ProbeSen, 0) {
            let (name, address) = (info.name.as_str(), self.board.bus.client().address());
            let (cause, what) = match error {
                ENODEV => (Cause::Id, "the chip is no"),
                ETIMEDOUT => (Cause::Bus, "no answer from the"),
                _ => (Cause::Power, "no answer from the"),
            };
            let is_news = !late::is_repeat() || !self.board.power.contact.is_silent();
            let fail = |why: core::fmt::Arguments<'_>| match is_news {
                true => cause.fail(dev, error, why),
                false => {
                    cause.note(dev, fmt!("error -{error:?}: {why}"));
                    // The driver core says nothing of this error either.
                    ENXIO
                }
            };
            return Err(fail(fmt!("{what} {name} at address {address:#04x}")));
        }
        if !self.board.power.resets_chip() && !info.power.always_on {
            // An earlier owner may have left it sending. A start tells the user of any failure.
            let _ = self.chip.sleep(&self.board.bus);
        }
        self.standing_power = info.power.always_on.then_some(power);
        self.switch.trust();
        Ok(())
    }

    pub(super) fn is_powered(&self) -> bool {
        self.shell_power.is_some() || self.standing_power.is_some() || self.is_streaming()
    }

    pub(super) fn need_open(&self) -> Outcome {
        require(self.open, EPERM, "not open: use 'open' first")
    }

    pub(super) fn need_power(&self) -> Outcome {
        self.need_open()?;
        require(
            self.is_powered(),
            EPERM,
            "not powered: use 'power ID on' or start a stream",
        )
    }

    pub(super) fn sensor(&self) -> Result<&Sensor> {
        self.sensor.as_deref().ok_or(EOPNOTSUPP)
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        Ok(self.sensor()?.settings.clone())
    }

    pub(super) fn open(&mut self) -> Outcome {
        require(!self.open, EALREADY, "already open")?;
        self.chip.open()?;
        self.open = true;
        Ok(())
    }

    pub(super) fn close(&mut self) -> Outcome {
        self.need_open()?;
        require(!self.is_powered(), EBUSY, "still powered")?;
        self.chip.close()?;
        self.open = false;
        Ok(())
    }

    /// Takes or gives back the shell's hold on the power.
    pub(super) fn power(&mut self, on: bool) -> Outcome {
        self.need_open()?;
        if on {
            self.shell_power = Some(self.switch.hold(&self.pm)?.0);
            self.health.watch();
            return Ok(());
        }
        require(!self.is_streaming(), EBUSY, "a receiver is streaming")?;
        require(
            self.standing_power.is_none(),
            EBUSY,
            "this chip stays on to watch its inputs",
        )?;
        self.shut_down();
        if let Some(power) = self.shell_power.take() {
            power.release_now();
        }
        Ok(())
    }

    pub(super) fn det_plug_in(&mut self) -> Outcome<bool> {
        self.need_power()?;
        Ok(self.chip.det_plug_in(&self.board.bus)?)
    }

    pub(super) fn read(&mut self, address: u16, len: u8) -> Outcome<u32> {
        self.need_power()?;
        let reg = Reg::new(address, len, self.board.info.wire.endian);
        Ok(self.chip.read(&self.board.bus, reg)?)
    }

    pub(super) fn write(&mut self, address: u16, len: u8, value: u32) -> Outcome {
        self.need_power()?;
        self.flush()?;
        self.health.edited = true;
        let reg = Reg::new(address, len, self.board.info.wire.endian);
        Ok(self.chip.write(&self.board.bus, reg, value)?)
    }

    pub(super) fn set_user(&mut self, id: u8, data: UserData) -> Outcome {
        self.need_power()?;
        self.flush()?;
        Ok(self.chip.set_cfg(&self.board.bus, Set::User(id, data))?)
    }

    /// Sends what waits for a VD, so that it cannot overwrite a direct write.
    fn flush(&self) -> Result {
        self.sensor
            .as_ref()
            .map_or(Ok(()), |sensor| sensor.updater.vd.flush())
    }

    pub(super) fn sleep(&mut self) -> Outcome {
        self.need_power()?;
        self.health.lost = self.health.lost.and(Some(Output::Asleep));
        Ok(self.pause()?)
    }

    pub(super) fn wakeup(&mut self) -> Outcome {
        self.need_power()?;
        let loaded = self.sensor.is_none() || self.output != Output::Off;
        require(loaded, EPERM, "no mode is loaded: use 'chgmode' first")?;
        if self.sensor.is_some() && self.output == Output::Asleep {
            self.verify()?;
        }
        Ok(self.run()?)
    }

    /// Changes mode and frame rate as the vendor's core does, which starts the sensor.
    pub(super) fn chgmode(&mut self, setup: Arc<Setup>, fps: u32, wish: Option<Wish>) -> Outcome {
        self.need_power()?;
        let mut new = self.settings()?;
        new.set_mode(setup);
        new.wish = wish;
        new.request(&Request {
            fps: Some(fps),
            ..Request::default()
        });
        match self.output {
            Output::Off => self.load(new, false)?,
            _ => self
                .verify()
                .map_err(Refusal::from)
                .and_then(|()| self.apply(new))?,
        }
        Ok(self.run()?)
    }

    /// Changes settings in the vendor's units.
    pub(super) fn set(&mut self, request: &Request) -> Outcome {
        self.need_power()?;
        let mut new = self.settings()?;
        let (flip, can) = (request.flip.unwrap_or_default(), new.info().flips);
        let possible = flip.horizontal <= can.horizontal && flip.vertical <= can.vertical;
        require(possible, EOPNOTSUPP, "that flip is not supported")?;
        let has_gain =
            new.info().gain.analogue.is_variable() || new.info().gain.digital.is_variable();
        let possible = (new.info().has_exposure || request.expt == [None; 2])
            && (has_gain || request.gain == [None; 2]);
        require(
            possible,
            EOPNOTSUPP,
            "the sensor's description does not say how to set that",
        )?;
        let short = [request.expt, request.gain]
            .iter()
            .any(|[_, short]| short.is_some());
        require(
            !short || new.setup.mode.is_hdr(),
            EINVAL,
            "this mode has no short exposure",
        )?;
        new.request(request);
        self.apply(new)
    }

    /// Makes `new` the settings, and tells the chip if it has a mode loaded.
    pub(super) fn apply(&mut self, new: Settings) -> Outcome {
        let (output, old) = (self.output, &self.sensor()?.settings);
        require(
            !self.is_streaming()
                || new.flip == old.flip
                || new.setup.order(new.flip) == new.setup.order(old.flip),
            EBUSY,
            "that flip would change the Bayer order under a receiver",
        )?;
        if new.setup.index != old.setup.index {
            require(
                !self.is_streaming(),
                EBUSY,
                "a receiver is streaming another mode",
            )?;
            if output != Output::Off {
                return Ok(self.reload(new, output, false)?);
            }
        }
        Ok(self.change(|settings| settings, new)?)
    }

    /// Does the same for new exposures and gains, which are allowed at any time.
    pub(super) fn set_levels(&mut self, new: Levels) -> Result {
        self.change(|settings| &mut settings.levels, new)
    }

    /// Replaces a `part` of the settings, and puts it back if the chip does not take `new`.
    fn change<T>(&mut self, part: impl Fn(&mut Settings) -> &mut T, new: T) -> Result {
        let Sensor {
            settings, updater, ..
        } = self.sensor.as_deref_mut().ok_or(EOPNOTSUPP)?;
        let old = core::mem::replace(part(settings), new);
        if self.output == Output::Off {
            return Ok(());
        }
        let running = self.output == Output::Running;
        (updater.update(&mut self.chip, &self.board.bus, settings, running))
            .inspect_err(|_| *part(settings) = old)
    }

    /// Powers the chip, loads the mode and the settings, and starts the output.
    ///
    /// The mode is loaded even if it was before: the chip may have lost it unnoticed.
    /// A receiver that wakes up before the chip gets its frames once that has too.
    pub(crate) fn start_stream(&mut self) -> Result {
        if !self.open {
            self.open()?;
        }
        match &mut self.resumes_to {
            Some(output) => *output = Output::Running,
            None => self.stream(Output::Running).inspect_err(|error| {
                Level::Error.log(
                    self.board.device(),
                    fmt!("cannot start the stream: {error:?}"),
                );
            })?,
        }
        self.streaming = true;
        Ok(())
    }

    /// Brings the chip to `output`, with a stream's hold on the power.
    fn stream(&mut self, output: Output) -> Result {
        let (power, is_reset) = self.switch.hold(&self.pm)?;
        // The user may have written to a chip that the shell keeps on.
        let is_reset = is_reset && self.shell_power.is_none();
        self.restore(output, is_reset)
            .or_else(|error| match self.failed() {
                true => self.restore(output, false),
                false => Err(error),
            })?;
        self.worked();
        self.stream_power = Some(power);
        Ok(())
    }

    pub(crate) fn stop_stream(&mut self) {
        self.shut_down();
        self.resumes_to = self.resumes_to.and(Some(Output::Off));
        self.streaming = false;
        self.stream_power = None;
        self.health.drop_doubt();
    }

    /// Gets the last requests into the chip and stops its output, before the power goes.
    pub(crate) fn suspend(&mut self) {
        self.resumes_to = Some(self.health.lost.unwrap_or(self.output));
        self.shut_down();
    }

    /// Restores the output, or makes it what a receiver has asked for since.
    pub(crate) fn resume(&mut self) {
        let Some(output) = self
            .resumes_to
            .take()
            .filter(|&output| output != Output::Off)
        else {
            return;
        };
        let restored = match self.streaming {
            true => self.stream(output),
            false => self.restore(output, false),
        };
        if let Err(error) = restored {
            Level::Error.log(self.board.device(), fmt!("cannot resume: {error:?}"));
            self.health.lost = Some(output);
            self.health.watch();
        }
    }

    /// Brings a chip to `output`. Its registers may hold anything, unless it `is_reset`.
    fn restore(&mut self, output: Output, is_reset: bool) -> Result {
        if let Some(sensor) = &self.sensor {
            return self.reload(sensor.settings.clone(), output, is_reset);
        }
        (self.output, self.health.edited) = (Output::Off, false);
        match output {
            Output::Running => self.run(),
            _ => Ok(()),
        }
    }

    /// Loads `new` and goes on to `output`. After an error the output is off.
    fn reload(&mut self, new: Settings, output: Output, is_reset: bool) -> Result {
        let old = self.settings()?;
        let result = self.load(new, is_reset).and_then(|()| match output {
            Output::Running => self.run(),
            _ => Ok(()),
        });
        if let (Err(_), Some(sensor)) = (result, &mut self.sensor) {
            sensor.settings = old;
            self.shut_down();
        }
        result
    }

    fn load(&mut self, new: Settings, is_reset: bool) -> Result {
        let (sensor, bus) = (self.sensor.as_mut().ok_or(EOPNOTSUPP)?, &self.board.bus);
        Level::Info.log(bus.device(), fmt!("loading mode {}", new.setup.number()));
        sensor.updater.stop();
        sensor.updater.forget();
        self.output = Output::Off;
        if !is_reset {
            self.switch.reset()?;
        }
        self.chip.chgmode(bus, &new.setup)?;
        sensor.updater.update(&mut self.chip, bus, &new, false)?;
        (sensor.settings, self.output) = (new, Output::Asleep);
        (self.health.lost, self.health.edited) = (None, false);
        Ok(())
    }

    fn run(&mut self) -> Result {
        let bus = &self.board.bus;
        if self.output == Output::Running {
            return Ok(());
        }
        if let Some(sensor) = &mut self.sensor {
            let sensor = &mut **sensor;
            sensor
                .updater
                .update(&mut self.chip, bus, &sensor.settings, false)?;
            sensor.updater.vd.start()?;
        }
        let result = self.chip.wakeup(bus);
        match (result, &mut self.sensor) {
            (Ok(()), _) => {
                (self.output, self.health.lost) = (Output::Running, None);
                self.health.watch();
            }
            (Err(_), Some(sensor)) => sensor.updater.stop(),
            (Err(_), None) => (),
        }
        result
    }
}

/// What works without the coercion.
impl<D: Driver + ?Sized> Channel<D> {
    /// Tells whether a receiver has started the stream.
    pub(crate) fn is_streaming(&self) -> bool {
        self.streaming
    }

    /// Tells whether the chip is off for the system's sleep.
    pub(crate) fn is_suspended(&self) -> bool {
        self.resumes_to.is_some()
    }

    fn pause(&mut self) -> Result {
        self.chip.sleep(&self.board.bus)?;
        if let Some(sensor) = &mut self.sensor {
            sensor.updater.stop();
        }
        if self.output == Output::Running {
            self.output = Output::Asleep;
        }
        Ok(())
    }

    /// Stops the output, whether or not the chip listens.
    fn shut_down(&mut self) {
        if self.output == Output::Running {
            if let Err(error) = self.pause() {
                Level::Warning.log(
                    self.board.device(),
                    fmt!("cannot stop the output: {error:?}"),
                );
            }
        }
        if let Some(sensor) = &mut self.sensor {
            sensor.updater.stop();
        }
        (self.output, self.health.lost) = (Output::Off, None);
    }
}

impl<D: Driver + ?Sized> Drop for Channel<D> {
    fn drop(&mut self) {
        self.shut_down();
        if self.open {
            // Nothing more can be done about a chip that will not close.
            let _ = self.chip.close();
        }
    }
}
