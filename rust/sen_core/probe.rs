// SPDX-License-Identifier: GPL-2.0

//! Probing and removing a device.

pub(super) mod config;
mod ops;
pub(crate) mod registry;
mod shared;
mod status;

pub(crate) use ops::{Port, SubdevOps};
pub(crate) use shared::Core;

use super::{log, resources::HeldPower, Cause, Channel, Driver, Power, Resources, Site};
use crate::linux::{
    self, frame_start,
    global::{Map, MapEntry},
    i2c::Client,
    pm, proc,
    v4l2::Registration,
    work::Work,
};
use core::{cell::Cell, ptr};
use kernel::{
    device::{Bound, Device},
    i2c::I2cClient,
    prelude::*,
    sync::{Arc, LockClassKey},
};
use ops::Supervision;
use shared::Claim;
use status::Status;

/// The working devices, by the address of their `struct device`.
static PORTS: Map<Arc<dyn Port>> = Map::new();

/// Locks the channel of `dev` and calls `f`, if the module drives that device.
pub(crate) fn with_channel<R>(dev: &Device, f: impl Fn(&mut Channel) -> R) -> Option<R> {
    let mut result = None;
    // A device that is being unbound gives no result.
    let _ = PORTS
        .get(ptr::from_ref(dev).addr())?
        .with(&mut |mut target| {
            result = Some(f(target.channel()));
            Ok(())
        });
    result
}

/// Tells whether a driver of the module has failed to probe `dev`. The module then decides itself
/// whether to try again.
pub(crate) fn has_failed(dev: &Device) -> bool {
    Core::get().is_ok_and(|core| core.failures.has(dev))
}

/// A bound device.
pub(crate) struct Probe {
    _working: Option<KBox<dyn Send>>,
    /// Keeps the chip powered after a failed probe, so that the user can measure the board.
    _held: Option<HeldPower>,
}

/// The lock classes of a subdevice, and of the work that supervises its chip.
type Classes = [Pin<&'static LockClassKey>; 2];

/// Coerces a driver to the type that `F` takes, which may be `dyn Driver`.
type Coerce<D, F> = fn(KBox<D>) -> KBox<<F as SubdevOps>::Driver>;

/// The part of a probe that depends on the types of the driver and the [`SubdevOps`].
type Build<'a> = &'a mut dyn FnMut(Claim, &Site<'_>) -> Result<KBox<dyn Send>>;

#[inline(never)] // Keeps the large driver out of the whole probe's stack frame.
fn create<D: Driver>(site: &Site<'_>) -> Result<(KBox<D>, Resources)> {
    let (driver, resources) = D::new(site)?;
    Ok((KBox::new(driver, GFP_KERNEL)?, resources))
}

#[inline(never)] // Keeps the large state out of the whole probe's stack frame.
fn open<F: SubdevOps>(
    dev: &Device<Bound>,
    driver: KBox<F::Driver>,
    resources: Resources,
) -> Result<KBox<F>> {
    Ok(KBox::new_uninit(GFP_KERNEL)?.write(F::new(dev, driver, resources)?))
}

impl Probe {
    /// Probes a device with the driver `D` and the subdevice operations `F`.
    pub(crate) fn new<D: Driver, F: SubdevOps>(
        client: &I2cClient<Bound>,
        name: &'static CStr,
        classes: Classes,
        coerce: Coerce<D, F>,
    ) -> Result<Self> {
        let (core, dev) = (Core::get()?, client.as_ref());
        if !core.failures.begin(dev) {
            log::forget(dev);
        }
        let result = Self::run(&core, client, name, D::pwr_ctrl, &mut |claim, site| {
            let (driver, resources) = create::<D>(site)?;
            let ops = open::<F>(dev, coerce(driver), resources)?;
            Ok(Working::new(claim, ops, name, classes)?)
        });
        if let Err(error) = result {
            core.failures.end(dev, Err(error));
        }
        result
    }

    fn run(
        core: &Arc<Core>,
        client: &I2cClient<Bound>,
        name: &'static CStr,
        pwr_ctrl: fn(&Power, bool) -> Result,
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

        core.latecomers.cancel(dev);
        let claim = Claim::new(core.clone(), &client, name.to_str().unwrap_or_default())?;
        let site = Site {
            client,
            driver_name: name,
            id: claim.id,
            cfg: (claim.id)
                .and_then(|id| *core.config.ids.get(id)?)
                .unwrap_or_default(),
            lines: &core.lines,
            pwr_ctrl,
            power: Cell::new(None),
        };
        let working = build(claim, &site);
        (core.failures).end(dev, working.as_ref().map(drop).map_err(|&error| error));

        let (error, power) = match (working, site.power.take()) {
            (Ok(working), _) => {
                return Ok(Self {
                    _working: Some(working),
                    _held: None,
                })
            }
            (Err(error), Some(power)) if error != EPROBE_DEFER => (error, power),
            (Err(error), _) => return Err(error),
        };
        if linux::keeps_power() {
            dev_warn!(
                dev,
                "stays powered and bound for keep_power, but does not work\n"
            );
            return Ok(Self {
                _working: None,
                _held: Some(HeldPower::new(power)?),
            });
        }
        if power.health.is_out_of_reach() {
            // If there is no memory for a retry, the user can still bind the device by hand.
            let _ = core.latecomers.add(dev);
        }
        Err(error)
    }
}

/// A device that works. Its entry points are dropped first, then the subdevice and its channel.
struct Working<F: SubdevOps> {
    _claim: Claim,
    _status: proc::ProcEntry,
    _port: MapEntry<Arc<dyn Port>>,
    _sleep: pm::SleepHook,
    _frame_starts: Option<frame_start::Listener>,
    _helpers: F::Helpers,
    _supervision: Work,
    _subdev: Registration<F>,
}

impl<F: SubdevOps> Working<F> {
    #[inline(never)] // Keeps this frame off the stack during the chip's deep probe.
    fn new(
        claim: Claim,
        mut ops: KBox<F>,
        driver: &'static CStr,
        [class, work_class]: Classes,
    ) -> Result<KBox<Self>> {
        let (core, room, target) = (&claim.core, KBox::new_uninit(GFP_KERNEL)?, ops.target());
        let (Channel { resources, .. }, sensor) = target.parts();
        let (info, client, cfg) = (
            resources.info.clone(),
            resources.bus.client().clone(),
            resources.cfg,
        );
        let dev = client.device();
        let on_frame = sensor
            .and_then(|it| it.updater.vd.call_handler())
            .transpose()?;

        let name = info.entity_name();
        let mut subdev =
            Registration::new(&client, name, (class, driver), core.keeper.clone(), ops)?;
        let _supervision = Work::new(
            work_class,
            KBox::new(Supervision(subdev.share()), GFP_KERNEL)?,
        )?;
        subdev.lock(|ops, cx| {
            ops.target().channel().timer = Some(_supervision.timer().clone());
            ops.publish(cx)
        })?;
        let _sleep = pm::SleepHook::new(dev, subdev.share())?;
        let listen = |handler| frame_start::Listener::new(&subdev, handler);
        let _frame_starts = on_frame.map(listen).transpose()?;
        let _port = PORTS.insert(ptr::from_ref(dev).addr(), subdev.share())?;
        let status = Arc::new(Status(subdev.share()), GFP_KERNEL)?;
        let _status = core.statuses.add(dev.name(), 0o600, status)?;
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
            _status,
            _port,
            _sleep,
            _frame_starts,
            _helpers,
            _supervision,
            _subdev: subdev,
        }))
    }
}
