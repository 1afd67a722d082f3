// SPDX-License-Identifier: GPL-2.0

//! Runtime power management and system sleep.
//!
//! The callbacks cannot use the driver data: the `kernel` crate sets it only after
//! `probe` has returned, and power is needed before. They look the device up instead.

use super::{
    bindings, device,
    global::{Map, MapEntry},
};
use kernel::{
    device::{Bound, Device},
    error::{from_result, to_result},
    prelude::*,
    sync::{aref::ARef, Arc},
};

/// Switches a device's power. It runs while callers of [`Runtime::get`] wait, so it
/// must not take a lock that they hold.
pub(crate) trait Switch: Send + Sync + 'static {
    /// Switches on. After an error the device must be off.
    fn on(&self) -> Result;
    /// Switches off.
    fn off(&self);
}

/// Is told of system suspend and resume, while the device's bus and its suppliers are active.
pub(crate) trait Sleeper: Send + Sync + 'static {
    /// The system is going to sleep, and the device is about to lose its power.
    fn suspend(&self);
    /// The system has resumed, and the device has the power that it had before the suspend.
    fn resume(&self);
}

static SWITCHES: Map<Arc<dyn Switch>> = Map::new();
static SLEEPERS: Map<Arc<dyn Sleeper>> = Map::new();

/// Runtime PM, enabled on a device. Dropping it leaves the device off.
pub(crate) struct Runtime {
    dev: ARef<Device>,
    switch: Arc<dyn Switch>,
    _entry: MapEntry<Arc<dyn Switch>>,
}

impl Runtime {
    /// Enables runtime PM on `dev`, which is off, with an autosuspend delay of `idle_ms`.
    pub(crate) fn new(dev: &Device<Bound>, switch: Arc<dyn Switch>, idle_ms: u16) -> Result<Self> {
        let raw = device::as_raw(dev);
        let _entry = SWITCHES.insert(raw.addr(), switch.clone())?;
        // SAFETY: The device is valid.
        unsafe {
            bindings::pm_runtime_set_autosuspend_delay(raw, idle_ms.into());
            bindings::__pm_runtime_use_autosuspend(raw, true);
            bindings::pm_runtime_enable(raw);
        }
        Ok(Self {
            dev: ARef::from(&**dev),
            switch,
            _entry,
        })
    }

    /// Switches the device on, for at least as long as the result lives.
    pub(crate) fn get(&self) -> Result<Active> {
        // `EINVAL` means that the PM core has recorded a failure of `wake_ahead`, which the first
        // attempt clears.
        self.resume().or_else(|error| match error {
            EINVAL => self.resume(),
            _ => Err(error),
        })
    }

    fn resume(&self) -> Result<Active> {
        let raw = device::as_raw(&self.dev);
        // SAFETY: The device is referenced.
        if let Err(error) = to_result(unsafe { bindings::ctl_sen_pm_runtime_resume_and_get(raw) }) {
            // The PM core remembers a failure and would refuse every later attempt. `EACCES` is no
            // failure of the device: it means that the system is going to sleep.
            if error != EACCES {
                // SAFETY: The device is referenced.
                unsafe { bindings::ctl_sen_pm_runtime_set_suspended(raw) };
            }
            return Err(error);
        }
        Ok(Active(self.dev.clone()))
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        let raw = device::as_raw(&self.dev);
        // SAFETY: The device is referenced. Disabling waits for running callbacks.
        unsafe {
            bindings::__pm_runtime_disable(raw, true);
            bindings::__pm_runtime_use_autosuspend(raw, false);
            if !bindings::ctl_sen_pm_runtime_status_suspended(raw) {
                self.switch.off();
            }
            bindings::ctl_sen_pm_runtime_set_suspended(raw);
        }
    }
}

/// Runtime-suspends `dev` at once, unless it has users.
pub(crate) fn suspend_if_idle(dev: &Device) {
    // SAFETY: The device is valid. The core refuses if it is in use.
    unsafe { bindings::__pm_runtime_suspend(device::as_raw(dev), 0) };
}

/// A runtime PM usage count of a device that is on.
pub(crate) struct Active(ARef<Device>);

impl Active {
    /// Keeps another driver's device from runtime-suspending. That driver need not use runtime PM.
    pub(crate) fn keep(dev: &Device) -> Self {
        // SAFETY: The device is valid. The count is taken whatever the result.
        unsafe { bindings::ctl_sen_pm_runtime_get_sync(device::as_raw(dev)) };
        Self(dev.into())
    }

    /// Drops the usage count, and suspends an unused device without the autosuspend delay.
    pub(crate) fn release_now(self) {
        let dev = self.0.clone();
        drop(self);
        suspend_if_idle(&dev);
    }
}

impl Drop for Active {
    fn drop(&mut self) {
        // SAFETY: The device is referenced, and this value owns a usage count.
        unsafe { bindings::ctl_sen_pm_runtime_put_autosuspend(device::as_raw(&self.0)) };
    }
}

/// Resumes a device with a [`Runtime`] asynchronously, for one autosuspend delay.
pub(crate) fn wake_ahead(dev: &Device) {
    let raw = device::as_raw(dev);
    if SWITCHES.get(raw.addr()).is_some() {
        // SAFETY: The device is valid.
        unsafe { bindings::ctl_sen_pm_request_resume(raw) };
    }
}

/// Tells a [`Sleeper`] of system sleep, until it is dropped.
pub(crate) struct SleepHook {
    _entry: MapEntry<Arc<dyn Sleeper>>,
}

impl SleepHook {
    /// Hooks `sleeper` to `dev`.
    pub(crate) fn new(dev: &Device, sleeper: Arc<dyn Sleeper>) -> Result<Self> {
        let _entry = SLEEPERS.insert(device::as_raw(dev).addr(), sleeper)?;
        Ok(Self { _entry })
    }
}

extern "C" fn runtime_resume(dev: *mut bindings::device) -> c_int {
    from_result(|| SWITCHES.get(dev.addr()).ok_or(ENODEV)?.on().map(|()| 0))
}

extern "C" fn runtime_suspend(dev: *mut bindings::device) -> c_int {
    if let Some(switch) = SWITCHES.get(dev.addr()) {
        switch.off();
    }
    0
}

/// # Safety
///
/// Only the PM core may call this.
#[cfg(CONFIG_PM_SLEEP)]
unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
    let sleeper = SLEEPERS.get(dev.addr());
    sleeper.iter().for_each(|sleeper| sleeper.suspend());
    // SAFETY: The device is valid during its callback. Switching off cannot fail.
    unsafe { bindings::pm_runtime_force_suspend(dev) }
}

/// # Safety
///
/// Only the PM core may call this.
#[cfg(CONFIG_PM_SLEEP)]
unsafe extern "C" fn resume(dev: *mut bindings::device) -> c_int {
    // SAFETY: The device is valid during its callback.
    let status = unsafe { bindings::pm_runtime_force_resume(dev) };
    if let Some(sleeper) = SLEEPERS.get(dev.addr()) {
        sleeper.resume();
    }
    status
}

/// Returns the callbacks for a driver's `pm` field.
pub(super) fn ops() -> &'static bindings::dev_pm_ops {
    // These are the ordinary phases. In the late and early ones a GPIO expander drives no
    // pin, and a deserializer's links are down.
    #[cfg(CONFIG_PM_SLEEP)]
    const SLEEP: bindings::dev_pm_ops = bindings::dev_pm_ops {
        suspend: Some(suspend),
        resume: Some(resume),
        freeze: Some(suspend),
        thaw: Some(resume),
        poweroff: Some(suspend),
        restore: Some(resume),
        ..pin_init::zeroed()
    };
    #[cfg(not(CONFIG_PM_SLEEP))]
    const SLEEP: bindings::dev_pm_ops = pin_init::zeroed();

    static OPS: bindings::dev_pm_ops = bindings::dev_pm_ops {
        runtime_suspend: Some(runtime_suspend),
        runtime_resume: Some(runtime_resume),
        ..SLEEP
    };
    &OPS
}
