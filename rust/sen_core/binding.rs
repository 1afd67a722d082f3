// SPDX-License-Identifier: GPL-2.0

//! From a probe to a device that works, and back.

pub(super) mod config;
mod front;
pub(crate) mod registry;
pub(crate) mod shared;

pub(crate) use front::{Front, Port};
pub(crate) use shared::Core;

use super::{board::Held, Board, Cause, Channel, Statics};
use crate::linux::{self, frame_start, i2c::Client, pm, v4l2::Owner, work::Work};
use kernel::{
    device::Bound,
    i2c::I2cClient,
    prelude::*,
    sync::{Arc, LockClassKey},
};
use shared::Claim;

/// A bound device.
pub(crate) struct Binding {
    _working: Option<KBox<dyn Send>>,
    /// In its place, after a failure that the user wants to measure.
    _held: Option<Held>,
}

/// The lock classes of a subdevice, and of the work that keeps an eye on its chip.
type Classes = [Pin<&'static LockClassKey>; 2];

/// Creates a channel for a front that needs the driver as `D`.
type Open<D> = fn(Board) -> Result<KBox<Channel<D>>>;

/// The part of a probe that depends on the types of the driver and the front.
type Build<'a> = &'a mut dyn FnMut(Claim, Board) -> Result<KBox<dyn Send>>;

impl Binding {
    /// Probes a device, whose channel `open` creates.
    pub(crate) fn new<F: Front>(
        client: &I2cClient<Bound>,
        driver: &Statics,
        classes: Classes,
        open: Open<F::Chip>,
    ) -> Result<Self> {
        let (core, dev) = (Core::get()?, client.as_ref());
        core.failures.begin(dev);
        let result = Self::probe(&core, client, driver, &mut |claim, board| {
            Ok(Working::new(claim, F::new(open(board)?)?, driver, classes)?)
        });
        if let Err(error) = result {
            core.failures.end(dev, Err(error));
        }
        result
    }

    fn probe(
        core: &Arc<Core>,
        client: &I2cClient<Bound>,
        driver: &Statics,
        build: Build<'_>,
    ) -> Result<Self> {
        let dev = client.as_ref();
        let client = Client::new(client).map_err(|error| {
            Cause::DeviceTree.fail(dev, error, fmt!("the adapter only speaks SMBus"))
        })?;

        if (dev.fwnode()).is_some_and(|node| node.get_child_by_name(c"mode0").is_some()) {
            let why = "remove its node mode0, for which NVIDIA's receiver would take this driver's data for its own";
            return Err(Cause::DeviceTree.fail(dev, EINVAL, fmt!("{why}")));
        }

        let _ = core.latecomers.note(&client, false);
        let name = (driver.name)().to_str().unwrap_or_default();
        let claim = Claim::new(core.clone(), &client, name)?;
        let cfg = (claim.id).and_then(|id| *core.config.ids.get(id)?);
        let board = Board::new(
            client.clone(),
            Arc::new((driver.describe)(dev)?, GFP_KERNEL)?,
            driver.pwr_ctrl,
            claim.id,
            cfg.unwrap_or_default(),
            &core.lines,
        )?;
        let power = board.power.clone();
        let working = build(claim, board);
        (core.failures).end(dev, working.as_ref().map(drop).map_err(|&error| error));

        let holds = linux::keeps_power() && working.as_ref().is_err_and(|&e| e != EPROBE_DEFER);
        let missing = working.is_err() && !holds && power.contact.is_silent();
        // Without memory for that, the user can still bind it by hand.
        let _ = core.latecomers.note(&client, missing);
        if holds {
            dev_warn!(
                dev,
                "stays powered and bound for keep_power, but does not work\n"
            );
        }
        Ok(Self {
            _held: holds.then(|| Held::new(power)).transpose()?,
            _working: if holds { None } else { Some(working?) },
        })
    }
}

/// A device that works. The ways in are dropped first, then the subdevice with the channel.
struct Working<F: Front> {
    _claim: Claim,
    _sleep: pm::SleepHook,
    _frame_starts: Option<frame_start::Listener>,
    _helpers: F::Helpers,
    _looks: Work,
    _subdev: Owner<F>,
}

impl<F: Front> Working<F> {
    #[inline(never)] // The chip's probe, which goes deep, is over before this frame exists.
    fn new(
        claim: Claim,
        mut front: F,
        driver: &Statics,
        [class, looks_class]: Classes,
    ) -> Result<KBox<Self>> {
        let (core, room) = (&claim.core, KBox::new_uninit(GFP_KERNEL)?);
        let Channel { board, sensor, .. } = front.channel();
        let (info, client, cfg) = (board.info.clone(), board.bus.client().clone(), board.cfg);
        let dev = client.device();
        let on_frame = sensor.as_ref().and_then(|it| it.updater.vd.call_handler());
        let on_frame = on_frame.transpose()?;

        let mut subdev = Owner::new(
            &client,
            info.name.as_c_str(),
            (class, (driver.name)()),
            core.keeper.clone(),
            front,
        )?;
        let _looks = Work::new(looks_class, subdev.share())?;
        subdev.lock(|front, cx| {
            front.channel().health.timer = Some(_looks.timer().clone());
            front.publish(cx)
        })?;
        let _sleep = pm::SleepHook::new(dev, subdev.share())?;
        let listen = |handler| frame_start::Listener::new(&subdev, handler);
        let _frame_starts = on_frame.map(listen).transpose()?;
        let _helpers = F::attach(subdev.share())?;
        subdev.register(core.module)?;

        if let Some(id) = claim.id {
            if let Some(holder) = core.registry.lock().holder(id) {
                holder.port = Some(subdev.share());
            }
            dev_info!(dev, "is ctl_sen id {id}\n");
            config::report_unused(&client, &info, id, &cfg);
        }
        Ok(room.write(Self {
            _claim: claim,
            _sleep,
            _frame_starts,
            _helpers,
            _looks,
            _subdev: subdev,
        }))
    }
}
