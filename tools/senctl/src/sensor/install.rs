// SPDX-License-Identifier: GPL-2.0

//! Putting a new firmware file in force on the sensors that name it.
//!
//! Most receivers' drivers cannot bind their source a second time, so the receiver is unbound
//! meanwhile. A deserializer can, and its other cameras keep running.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{bail, ensure, Result};

use crate::{
    interrupt, save,
    target::{
        devices::{self, file_name, DESCRIBED, DRIVERS},
        failure::Failure,
        receiver::{Binding, Receiver},
        status::Channel,
    },
};

/// What has to be bound again for one file.
#[derive(Default)]
pub struct Reload {
    path: PathBuf,
    old: Option<Vec<u8>>,
    /// Each sensor, with whether it works now.
    sensors: Vec<(Binding, bool)>,
    receivers: Vec<Binding>,
    pub warnings: Vec<String>,
}

impl Reload {
    /// Finds the sensors of the file at `path`, unless one of them is in use.
    pub fn prepare(path: &Path) -> Result<Self> {
        let mut this = Self {
            path: path.into(),
            old: fs::read(path).ok(),
            ..Self::default()
        };
        for camera in devices::all()
            .iter()
            .filter(|it| it.description() == Some(file_name(path)))
        {
            let Some(device) = camera.client() else {
                continue;
            };
            let receiver = Receiver::of(&device).filter(|_| camera.upstream.is_none());
            if let Some(user) = receiver.as_ref().and_then(Receiver::user) {
                bail!("the camera {device} is in use by {user}, so nothing is installed");
            }
            ensure!(
                !camera.is_streaming(),
                "the camera {device} is in use, so nothing is installed"
            );
            match receiver.map(|it| it.binding) {
                Some(None) => {
                    this.warnings.push(format!(
                        "the receiver of {device} cannot be bound again, so it gets the \
                         file at the next boot"
                    ));
                    continue;
                }
                Some(Some(receiver)) if !this.receivers.contains(&receiver) => {
                    this.receivers.push(receiver)
                }
                _ => (),
            }
            let works = Channel::of(&device).is_some();
            this.sensors.push((
                Binding {
                    driver: Path::new(DRIVERS).join(DESCRIBED),
                    device,
                },
                works,
            ));
        }
        Ok(this)
    }

    /// Probes every sensor again, and returns why each that fails does, with whether it worked
    /// before.
    fn probe(&self) -> Vec<(String, bool)> {
        let probe = |(sensor, worked): &(Binding, bool)| {
            let (device, bound) = (
                &sensor.device,
                sensor.set(false).and_then(|()| sensor.set(true)),
            );
            let why = Failure::of(device)
                .and_then(|it| it.why)
                .or(bound.err().map(|it| format!("{it:#}")));
            let why = format!(
                "{device} does not probe with the new file: {}",
                why.unwrap_or_default()
            );
            Channel::of(device).is_none().then_some((why, *worked))
        };
        self.sensors.iter().filter_map(probe).collect()
    }

    fn replace(&mut self) -> Result<()> {
        self.receivers.iter().try_for_each(|it| it.set(false))?;
        let failures = self.probe();
        if let Some(((why, _), old)) = failures.iter().find(|it| it.1).zip(self.old.as_ref()) {
            interrupt::postponed(|| save::all(&[(&self.path, old)], None))?;
            ensure!(
                self.probe().iter().all(|it| !it.1),
                "{why}; nor does it with the old one"
            );
            bail!("{why}; the old one is in force again");
        }
        self.warnings.extend(failures.into_iter().map(|it| it.0));
        Ok(())
    }

    /// Has the sensors read the file, which has been written by now. Returns those that work.
    pub fn run(&mut self) -> Result<Vec<String>> {
        let replaced = self.replace();
        let bound = Vec::from_iter(self.receivers.iter().map(|it| it.set(true)));
        bound.into_iter().fold(replaced, Result::and)?;
        let devices = self.sensors.iter().map(|it| it.0.device.clone());
        Ok(devices.filter(|it| Channel::of(it).is_some()).collect())
    }
}
