// SPDX-License-Identifier: GPL-2.0

//! The files through which the kernel and the board are worked.

use std::{
    fmt::Display,
    fs,
    path::{Path, PathBuf},
    process::Command,
    thread,
    time::Duration,
};

use anyhow::{ensure, Context, Result};
pub use senctl::target::devices::entries;
use senctl::target::{devices::await_probe, status::COMMAND};

pub fn write(path: impl AsRef<Path>, text: impl Display) -> Result<()> {
    let (path, text) = (path.as_ref(), text.to_string());
    fs::write(path, &text).with_context(|| format!("{text:?} to {}", path.display()))
}

pub fn read(path: impl AsRef<Path>) -> Result<String> {
    let text = fs::read_to_string(&path).with_context(|| path.as_ref().display().to_string())?;
    Ok(text.trim().into())
}

pub fn pause(ms: u64) {
    thread::sleep(Duration::from_millis(ms));
}

/// Writes to one of the board's files.
pub fn tell(file: impl Display, text: impl Display) -> Result<()> {
    write(format!("/sys/kernel/debug/sim/{file}"), text)
}

/// Returns a value from one of the board's files.
pub fn ask(file: impl Display, key: &str) -> Result<String> {
    let text = read(format!("/sys/kernel/debug/sim/{file}"))?;
    let value = (text.lines()).find_map(|line| line.strip_prefix(key)?.strip_prefix(' '));
    Ok(value.with_context(|| format!("no {key} in {file}"))?.into())
}

/// Runs a command of `/proc/ctl_sen/cmd`, and reads its reply.
pub fn command(line: &str) -> Result<String> {
    write(COMMAND, format_args!("quiet {line}"))?;
    read(COMMAND)
}

/// Runs a program, and fails with its errors.
pub fn run(program: &str, argument: &str) -> Result<()> {
    let output = Command::new(program).arg(argument).output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{program}: {errors}");
    Ok(())
}

/// Suspends the system as far as its devices' last callbacks, and resumes it.
pub fn suspend() -> Result<()> {
    let delay = "/sys/module/suspend/parameters/pm_test_delay";
    // The guest's init has set 0 where the kernel spins through that time.
    write(delay, read(delay)?.parse::<u32>()?.min(1))?;
    write("/sys/power/pm_test", "platform")?;
    write("/sys/power/state", "freeze")
}

/// Runs `work` while a platform device has no driver.
pub fn without<T>(device: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let driver = fs::canonicalize(format!("/sys/bus/platform/devices/{device}/driver"))?;
    write(driver.join("unbind"), device)?;
    let result = work()?;
    write(driver.join("bind"), device).map(|()| result)
}

/// Returns the nodes in `/dev` of a device's folder in sysfs.
pub fn nodes(device: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut folders = entries(device.as_ref().join("video4linux"));
    folders.sort_by_cached_key(|folder| read(folder.join("name")).ok());
    let names = folders.iter().filter_map(|folder| folder.file_name());
    names.map(|name| Path::new("/dev").join(name)).collect()
}

/// An I2C device, by its name.
#[derive(Clone)]
pub struct Client(pub String);

impl Client {
    pub fn path(&self) -> PathBuf {
        Path::new("/sys/bus/i2c/devices").join(&self.0)
    }

    pub fn is_bound(&self) -> bool {
        self.path().join("driver").exists()
    }

    /// Has it probed, unless it is bound. A probe that fails is no error.
    pub fn probe(&self) -> Result<()> {
        await_probe(&self.0);
        write("/sys/bus/i2c/drivers_probe", &self.0)
    }

    pub fn bind(&self) -> Result<()> {
        self.probe()?;
        ensure!(self.is_bound(), "{} did not bind", self.0);
        Ok(())
    }

    pub fn unbind(&self) -> Result<()> {
        if self.is_bound() {
            write(self.path().join("driver/unbind"), &self.0)
        } else {
            Ok(())
        }
    }

    pub fn subdev(&self) -> Result<PathBuf> {
        let node = nodes(self.path()).pop();
        node.with_context(|| format!("{} has no node", self.0))
    }
}
