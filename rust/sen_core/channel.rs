// SPDX-License-Identifier: GPL-2.0

//! What every chip has at run time, and the rules for what may be done to it when.
//!
//! A channel is open from probe on. It is powered while the `power` command or a stream wants it.

mod chip;
mod outcome;
mod supervised;

pub(crate) use chip::Chip;
pub(super) use outcome::{require, Outcome, Refusal};

use super::{log::Level, Cause, Get, Resources, Set, UserData, Witnesses};
use crate::{
    linux::{pm, work::Timer},
    portable::supervisor::{ChipEvent, Supervisor},
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// How long a chip stays on after its last use.
const AUTOSUSPEND_MS: u16 = 1000;

/// What a chip is sending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OutputState {
    /// No frames, and the registers may hold anything.
    Off,
    /// No frames, but the mode and the settings are loaded.
    Asleep,
    /// Frames.
    Running,
}

/// The chip that a camera's frames pass through.
pub(crate) trait FormatWatcher: Send + Sync {
    /// The camera has another format. The camera is locked, so it cannot be asked at once.
    fn format_changed(&self);
}

/// A chip with its state. The subdevice's lock guards it.
///
/// A `SubdevOps` keeps a `Channel<C>` of its own type of chip, which coerces to a `Channel`.
pub(crate) struct Channel<C: Chip + ?Sized = dyn Chip> {
    pub(super) open: bool,
    pub(crate) output: OutputState,
    /// The requested state of the output, which supervision restores after a fault.
    pub(super) wanted: OutputState,
    /// A receiver has started the stream.
    streaming: bool,
    /// The system is suspended.
    suspended: bool,
    /// The chip's frames follow a sync pulse, and so never count as late.
    pub(crate) triggered: bool,
    /// Is told when the format that the chip sends has changed.
    pub(crate) format_watcher: Option<Arc<dyn FormatWatcher>>,
    pub(super) supervisor: Supervisor,
    /// The driver's witnesses at the last set-up. `witnesses` omits those that the user has
    /// overwritten since.
    named: Witnesses,
    witnesses: Witnesses,
    /// Schedules the work item that calls [`Self::supervise`].
    pub(super) timer: Option<Timer>,
    shell_power: Option<pm::Active>,
    stream_power: Option<pm::Active>,
    standing_power: Option<pm::Active>,
    pm: pm::Runtime,
    pub(crate) resources: Resources,
    pub(crate) chip: C,
}

impl<C: Chip> Channel<C> {
    /// Opens a channel, after checking that the chip is there.
    // The channel is built on the stack, which must not enlarge the frame of the whole probe.
    #[inline(never)]
    pub(crate) fn new(dev: &Device<Bound>, resources: Resources, chip: C) -> Result<KBox<Self>> {
        let channel = Self {
            open: false,
            output: OutputState::Off,
            wanted: OutputState::Off,
            streaming: false,
            suspended: false,
            triggered: false,
            format_watcher: None,
            supervisor: Supervisor::NEW,
            named: Witnesses::default(),
            witnesses: Witnesses::default(),
            timer: None,
            shell_power: None,
            stream_power: None,
            standing_power: None,
            pm: pm::Runtime::new(dev, resources.power.clone(), AUTOSUSPEND_MS)?,
            resources,
            chip,
        };
        let mut boxed = KBox::new(channel, GFP_KERNEL)?;
        boxed.base().take_over().map(|()| boxed)
    }

    /// Returns the channel with its chip's type erased, which most methods need.
    pub(crate) fn base(&mut self) -> &mut Channel {
        self
    }
}

impl Channel {
    fn take_over(&mut self) -> Result {
        self.open()?;
        let power = self.pm.get().inspect_err(|_| {
            Cause::Power.note(self.resources.device(), fmt!("it cannot be powered on"));
        })?;
        let (info, bus, driver) = (
            &self.resources.info,
            &self.resources.bus,
            self.chip.driver(),
        );
        if let Err(error) = driver.get_cfg(bus, Get::ProbeSen, 0) {
            let (name, address) = (info.name.as_str(), bus.client().address());
            let (cause, what) = match error {
                ENODEV => (Cause::Id, "the chip is no"),
                ETIMEDOUT => (Cause::Bus, "no answer from the"),
                _ => (Cause::Power, "no answer from the"),
            };
            return Err(cause.fail(
                bus.device(),
                error,
                fmt!("{what} {name} at address {address:#04x}"),
            ));
        }
        if !self.resources.power.resets_chip() && !info.power.always_on {
            // An earlier driver may have left the chip streaming. If this fails, the next start
            // reports the error.
            let _ = driver.sleep(bus);
        }
        self.standing_power = info.power.always_on.then_some(power);
        Ok(())
    }

    /// Reads the chip's ID, with its power on meanwhile.
    pub(super) fn probe(&mut self) -> Result {
        let _power = self.pm.get()?;
        self.read_id()
    }

    fn read_id(&mut self) -> Result {
        let bus = &self.resources.bus;
        (self.chip).exclusive(&mut |driver| driver.get_cfg(bus, Get::ProbeSen, 0).map(drop))
    }

    pub(super) fn is_powered(&self) -> bool {
        self.shell_power.is_some() || self.standing_power.is_some() || self.streaming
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

    pub(super) fn open(&mut self) -> Outcome {
        require(!self.open, EALREADY, "already open")?;
        self.chip.driver().open()?;
        self.open = true;
        Ok(())
    }

    pub(super) fn close(&mut self) -> Outcome {
        self.need_open()?;
        require(!self.is_powered(), EBUSY, "still powered")?;
        self.chip.driver().close()?;
        self.open = false;
        Ok(())
    }

    /// Takes or drops the runtime PM reference of the `power` command.
    pub(super) fn power(&mut self, on: bool) -> Outcome {
        self.need_open()?;
        if on {
            self.shell_power = Some(self.pm.get()?);
            return Ok(());
        }
        require(!self.streaming, EBUSY, "a receiver is streaming")?;
        require(
            self.standing_power.is_none(),
            EBUSY,
            "this chip stays on to watch its inputs",
        )?;
        self.end_use();
        if let Some(power) = self.shell_power.take() {
            power.release_now();
        }
        Ok(())
    }

    pub(super) fn det_plug_in(&mut self) -> Outcome<bool> {
        self.need_power()?;
        Ok(self.chip.driver().det_plug_in(&self.resources.bus)?)
    }

    pub(super) fn read(&mut self, address: u16, len: u8) -> Outcome<u32> {
        self.need_power()?;
        let reg = self.resources.info.wire.reg(address, len);
        Ok(self.chip.driver().read(&self.resources.bus, reg)?)
    }

    /// Returns what the chip was last sent for those registers, if it was sent all of them.
    pub(super) fn read_sent(&self, address: u16, len: u8) -> Outcome<Option<u32>> {
        let sent = self.resources.bus.sent().ok_or(EOPNOTSUPP)?;
        Ok(sent.get(self.resources.info.wire.reg(address, len)))
    }

    pub(super) fn write(&mut self, address: u16, len: u8, value: u32) -> Outcome {
        self.need_power()?;
        self.chip.yield_to_user()?;
        let reg = self.resources.info.wire.reg(address, len);
        self.chip.driver().write(&self.resources.bus, reg, value)?;
        self.note_edit(reg, value);
        Ok(())
    }

    pub(super) fn set_user(&mut self, id: u8, data: UserData) -> Outcome {
        self.need_power()?;
        self.chip.yield_to_user()?;
        Ok(self
            .chip
            .driver()
            .set_cfg(&self.resources.bus, Set::User(id, data))?)
    }

    pub(super) fn sleep(&mut self) -> Outcome {
        self.need_power()?;
        self.chip.stop(&self.resources.bus)?;
        for output in [&mut self.output, &mut self.wanted] {
            if *output == OutputState::Running {
                *output = OutputState::Asleep;
            }
        }
        Ok(())
    }

    /// Starts the output, after loading the mode again if the chip has lost it while asleep.
    pub(super) fn wakeup(&mut self) -> Outcome {
        self.need_power()?;
        match self.output {
            OutputState::Running => return Ok(()),
            OutputState::Off => return Ok(self.bring_to(OutputState::Running)?),
            OutputState::Asleep => self.verify()?,
        }
        self.chip.start(&self.resources.bus)?;
        (self.output, self.wanted) = (OutputState::Running, OutputState::Running);
        self.adopt_witnesses();
        Ok(self.tell(ChipEvent::SetUp)?)
    }

    /// Powers the chip, loads the mode and the settings, and starts the output.
    ///
    /// The mode is loaded even if it was before: the chip may have lost it unnoticed. If the
    /// receiver resumes before the chip, the output starts when the chip resumes.
    pub(crate) fn start_stream(&mut self) -> Result {
        if !self.open {
            self.open()?;
        }
        if self.suspended {
            (self.wanted, self.streaming) = (OutputState::Running, true);
            return Ok(());
        }
        let started = self.pm.get().and_then(|power| {
            self.bring_to(OutputState::Running)?;
            (self.stream_power, self.streaming) = (Some(power), true);
            Ok(())
        });
        started.inspect_err(|error| {
            Level::Error.log(
                self.resources.device(),
                fmt!("cannot start the stream: {error:?}"),
            );
        })
    }

    pub(crate) fn stop_stream(&mut self) {
        self.end_use();
        (self.streaming, self.stream_power) = (false, None);
    }

    fn end_use(&mut self) {
        self.shut_down();
        self.wanted = OutputState::Off;
        // The chip is left alone from here on, so nothing can fail.
        let _ = self.tell(ChipEvent::Stopped);
    }

    /// Gets the last requests into the chip and stops its output, before the power goes.
    pub(crate) fn suspend(&mut self) {
        self.shut_down();
        self.suspended = true;
    }

    /// Restores the output, or sets it as a receiver has requested during the suspend.
    pub(crate) fn resume(&mut self) {
        self.suspended = false;
        let event = if self.wanted == OutputState::Off {
            ChipEvent::Stopped
        } else {
            ChipEvent::Wanted
        };
        if let Err(error) = self.tell(event) {
            Level::Error.log(self.resources.device(), fmt!("cannot resume: {error:?}"));
        }
    }

    /// Sets the powered chip up from scratch, and goes on to `output`.
    ///
    /// After an error the output is off. It stays so unless a receiver is streaming.
    pub(super) fn bring_to(&mut self, output: OutputState) -> Result {
        self.shut_down();
        self.wanted = output;
        let result = self.tell(ChipEvent::Wanted);
        if result.is_err() && !self.streaming {
            self.wanted = OutputState::Off;
            self.tell(ChipEvent::Abandoned)?;
        }
        result
    }
}

/// The methods that work without the coercion to `dyn Chip`.
impl<C: Chip + ?Sized> Channel<C> {
    /// Tells whether a receiver has started the stream.
    pub(crate) fn is_streaming(&self) -> bool {
        self.streaming
    }

    /// Tells whether the chip is off because the system is suspended.
    pub(crate) fn is_suspended(&self) -> bool {
        self.suspended
    }

    /// Stops the output, and counts it as off even if the chip does not answer.
    pub(super) fn shut_down(&mut self) {
        if self.output == OutputState::Running {
            if let Err(error) = self.chip.stop(&self.resources.bus) {
                Level::Warning.log(
                    self.resources.device(),
                    fmt!("cannot stop the output: {error:?}"),
                );
            }
        }
        self.lose_output();
    }

    fn lose_output(&mut self) {
        self.chip.abandon();
        self.output = OutputState::Off;
    }
}

impl<C: Chip + ?Sized> Drop for Channel<C> {
    fn drop(&mut self) {
        self.shut_down();
        if self.open {
            // Nothing more can be done about a chip that will not close.
            let _ = self.chip.driver().close();
        }
    }
}
