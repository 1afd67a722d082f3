// SPDX-License-Identifier: GPL-2.0

//! An ordinary user can reach no register, even through a file that root has opened.

use std::{
    fs::File,
    io::{self, ErrorKind, Write},
    panic,
    path::PathBuf,
    thread,
};

use anyhow::{ensure, Result};
use senctl::{
    target::status::COMMAND,
    v4l2::{self, ioctl, uapi::*},
};

use crate::{
    rig,
    slot::{Slot, SLOTS},
    watchdog,
};

const NOBODY: u32 = 65534;

/// Returns the files that lead to a register, or show one.
fn doors() -> Vec<PathBuf> {
    let is_door = |path: &PathBuf| {
        let name = path.to_string_lossy();
        name.starts_with("/dev/i2c-") || name.starts_with("/dev/gpiochip")
    };
    let devices = rig::entries("/dev").into_iter().filter(is_door);
    let others = [
        COMMAND,
        "/sys/kernel/tracing/events/ctl_sen/enable",
        "/sys/kernel/tracing/trace",
    ];
    devices.chain(others.map(PathBuf::from)).collect()
}

/// Drops this thread's privileges, and returns how many attempts it has made.
fn intrude(doors: &[PathBuf], mut commands: File, nodes: &[File]) -> Result<u32> {
    // SAFETY: It takes three ids. Unlike the C library's function it leaves other threads alone.
    ensure!(unsafe { libc::syscall(libc::SYS_setresuid, NOBODY, NOBODY, NOBODY) } == 0);
    let mut attempts = 0;
    let mut denied = |what: &dyn std::fmt::Debug, result: io::Result<()>| {
        attempts += 1;
        let kind = result.as_ref().map_err(io::Error::kind);
        ensure!(
            kind == Err(ErrorKind::PermissionDenied),
            "{what:?}: {result:?}"
        );
        Ok(())
    };

    for door in doors {
        denied(door, File::open(door).map(drop))?;
        denied(door, File::options().write(true).open(door).map(drop))?;
    }
    let parameter = "/sys/module/ctl_sen/parameters/sen_cfg_path";
    denied(&parameter, std::fs::write(parameter, "/x"))?;
    for id in 0..8 {
        for line in ["r_reg # 0xe084 1", "w_reg # 0xe0b0 1 0 0", "set # user1 1"] {
            let line = line.replace('#', &id.to_string());
            denied(&line, commands.write_all(line.as_bytes()))?;
        }
    }
    // What is no register stays open to whoever has been given the file.
    commands.write_all(b"quiet get 0 gain")?;

    let mut register = v4l2_dbg_register {
        size: 1,
        reg: 0x3000,
        ..Default::default()
    };
    register.match_.type_ = V4L2_CHIP_MATCH_SUBDEV;
    let requests = [VIDIOC_DBG_S_REGISTER, VIDIOC_DBG_G_REGISTER];
    for (node, request) in nodes.iter().flat_map(|node| requests.map(|it| (node, it))) {
        // SAFETY: Both requests take a `v4l2_dbg_register`.
        ensure!(unsafe { ioctl(node, request, register) }.is_err());
        attempts += 1;
    }
    Ok(attempts)
}

fn transfers() -> Result<Vec<String>> {
    let count = |slot: &Slot| rig::ask(format!("i2c{}/stats", slot.number), "transfers");
    SLOTS.iter().map(count).collect()
}

/// Returns the number of attempts.
pub fn run() -> Result<u32> {
    watchdog::begin("an ordinary user");
    SLOTS.iter().try_for_each(Slot::unbind)?;
    SLOTS.iter().try_for_each(Slot::bind)?;
    // With the power on, only the lack of privilege stands in the way.
    (0..8).try_for_each(|id| rig::command(&format!("power {id} on")).map(drop))?;
    rig::command("r_reg 0 0x300a 3")?;
    rig::pause(2000);

    let node = |slot: &Slot| v4l2::open(&slot.client().subdev()?);
    let nodes = SLOTS.iter().map(node).collect::<Result<Vec<_>>>()?;
    let (doors, commands) = (doors(), File::options().write(true).open(COMMAND)?);
    let before = transfers()?;
    let outcome = thread::scope(|scope| scope.spawn(|| intrude(&doors, commands, &nodes)).join());
    let attempts = outcome.unwrap_or_else(|e| panic::resume_unwind(e))?;
    ensure!(transfers()? == before, "a transfer got through");
    SLOTS.iter().try_for_each(Slot::rebind).map(|()| attempts)
}
