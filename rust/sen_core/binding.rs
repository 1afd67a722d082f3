// SPDX-License-Identifier: GPL-2.0

//! From loading the module to a bound device, and back.

use super::{
    channel::{Channel, Outcome},
    config,
    late::Latecomers,
    power::{Held, Lines},
    proc::Proc,
    registry::{Driven, Holder, Registry},
    Board, Driver,
};
use crate::{
    linux::{
        self,
        device::{alias_id, node_is_enabled, probe_error},
        frame_start,
        global::{Entry, Map},
        i2c::{client_exists, driver_exists, Client, PmAdapter},
        pm,
        v4l2::{self, Context, Keeper, Owner, Subdev},
        work::Work,
        worker::Job,
    },
    portable::{cfg::Config, command::IDS},
};
use core::ptr;
use kernel::{
    device::{property::FwNode, Bound},
    driver,
    i2c::{self, I2cClient},
    new_mutex,
    prelude::*,
    str::CString,
    sync::{Arc, Completion, LockClassKey, Mutex},
};

/// Defines the I2C driver `$driver`, for which `$probe` turns `$client` into `$data`.
#[macro_export]
macro_rules! i2c_driver {
    ($driver:ident, [$($compatible:literal),+], $data:ty, |$client:ident| $probe:expr) => {
        kernel::of_device_table!(OF_TABLE, (), [$((kernel::of::DeviceId::new($compatible), ())),+]);

        struct $driver;

        impl kernel::i2c::Driver for $driver {
            type IdInfo = ();
            type Data<'bound> = $data;
            const OF_ID_TABLE: Option<kernel::of::IdTable<()>> = Some(&OF_TABLE);

            fn probe<'bound>(
                $client: &'bound kernel::i2c::I2cClient<kernel::device::Core<'_>>,
                _: Option<&'bound ()>,
            ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound {
                $probe
            }
        }
    };
}

/// Registers the I2C driver for each `$compatible`, whose subdevice is the [`Front`] `$front`.
///
/// A failure is logged, and leaves the other chips working.
#[macro_export]
macro_rules! register_chip {
    ($running:expr, [$($compatible:literal),+], $front:ty) => {{
        use $crate::sen_core::binding::Binding;

        $crate::i2c_driver!(Chip, [$($compatible),+], Binding<$front>, |client| {
            Binding::new(
                client,
                [kernel::static_lock_class!(), kernel::static_lock_class!()],
            )
        });
        $running.register::<Chip, $front>(&[$($compatible),+])
    }};
}

/// The V4L2 side of a kind of chip.
pub(crate) trait Front: v4l2::Ops {
    /// What `/proc/ctl_sen/drivers` calls such a chip.
    const KIND: &'static str = "sensor";

    /// The chip's driver.
    type Chip: Driver;

    /// What calls into the subdevice from outside. It is dropped before the subdevice.
    type Helpers: Send;

    /// Builds on an open channel.
    fn new(channel: KBox<Channel<Self::Chip>>) -> Result<Self>;

    /// Returns the channel.
    fn channel(&mut self) -> &mut Channel<Self::Chip>;

    /// Makes the controls and the active formats show the channel's state.
    fn publish(&self, cx: Context<'_>) -> Result;

    /// Starts the helpers, just before the subdevice is registered.
    fn attach(subdev: Arc<Subdev<Self>>) -> Result<Self::Helpers>;

    /// The system is going to sleep, and the chip is about to lose its registers.
    ///
    /// Until [`Self::resume`], a receiver may still stop and start its streams.
    fn suspend(&mut self) {
        self.channel().suspend();
    }

    /// The chip has the power again that it had.
    fn resume(&mut self) {
        self.channel().resume();
    }
}

fn name_of<F: Front>() -> &'static str {
    F::Chip::name().to_str().unwrap_or_default()
}

/// The way to a channel from outside V4L2.
pub(crate) trait Port: Send + Sync {
    /// Locks the channel and calls `f`. What that changes shows in V4L2.
    fn with(&self, f: &mut dyn FnMut(&mut Channel<dyn Driver>) -> Outcome) -> Outcome;
}

impl<F: Front> Port for Subdev<F> {
    fn with(&self, f: &mut dyn FnMut(&mut Channel<dyn Driver>) -> Outcome) -> Outcome {
        self.lock(|front, cx| {
            let outcome = f(front.channel());
            front.publish(cx).map(|()| outcome)
        })?
    }
}

impl<F: Front> pm::Sleeper for Subdev<F> {
    fn suspend(&self) {
        // This fails only if the device is unbound, and then there is nothing to do.
        let _ = self.lock(|front, _| {
            front.suspend();
            Ok(())
        });
    }

    fn resume(&self) {
        let _ = self.lock(|front, _| {
            front.resume();
            Ok(())
        });
    }
}

/// Keeps an eye on the chip while it is in use.
impl<F: Front> Job for Subdev<F> {
    fn run(&self) -> Option<u32> {
        self.lock(|front, _| Ok(front.channel().look())).ok()?
    }
}

/// What all devices share.
#[pin_data]
pub(crate) struct Core {
    #[pin]
    pub(super) registry: Mutex<Registry<Arc<dyn Port>>>,
    #[pin]
    latecomers: Latecomers,
    config: KBox<Config>,
    lines: Arc<Lines>,
    keeper: Arc<Keeper>,
    module: &'static ThisModule,
}

/// `probe` gets no context from the kernel, so it finds the core here, under key 0.
static CORE: Map<Arc<Core>> = Map::new();

/// Who waits for a device to get its id, by the node of its bus.
static CLAIMS: Map<Arc<Completion>> = Map::new();

/// Has `claimed` completed when a device on `bus` gets its id, while the result lives.
pub(crate) fn await_claim(
    bus: &FwNode,
    claimed: Arc<Completion>,
) -> Result<Entry<Arc<Completion>>> {
    CLAIMS.insert(ptr::from_ref(bus).addr(), claimed)
}

impl Core {
    /// Returns the core of the loaded module.
    pub(crate) fn get() -> Result<Arc<Self>> {
        CORE.get(0).ok_or(ENODEV)
    }

    /// Picks a device's id: its alias, else its place in the cfg file, else the lowest
    /// that is free and is not meant for another device in either of those ways.
    fn claim(&self, client: &Client, driver: &'static str) -> Result<Option<usize>> {
        let place = (client.bus_number(), client.address());
        let alias = alias_id(client.device(), c"ctl-sen").map(|id| id as usize);
        let mut choices = KVec::new();
        let mut spare = KVec::new();

        for (id, settings) in self.config.ids.iter().enumerate() {
            if node_is_enabled(&CString::try_from_fmt(fmt!("ctl-sen{id}"))?) {
                continue;
            }
            match settings.as_ref().and_then(config::place) {
                Some(wanted) if wanted == place => choices.push(id, GFP_KERNEL)?,
                Some((bus, address)) if client_exists(bus, address)? => (),
                _ => spare.push(id, GFP_KERNEL)?,
            }
        }

        choices.extend_from_slice(&spare, GFP_KERNEL)?;

        let holder = Holder {
            driver,
            place,
            port: None,
        };
        let choices = Iterator::chain(alias.into_iter(), choices);
        let id = self.registry.lock().claim(choices, holder)?;
        if let Some(waiter) = client
            .bus_node()
            .and_then(|bus| CLAIMS.get(ptr::from_ref(bus).addr()))
        {
            waiter.complete_all();
        }
        match (id, alias) {
            (None, _) => {
                dev_warn!(
                    client.device(),
                    "has no id, as all {IDS} are taken: use it through V4L2\n"
                );
            }
            (Some(id), Some(alias)) if id != alias => {
                dev_warn!(
                    client.device(),
                    "cannot have id {alias} of its alias, and gets {id}\n"
                );
            }
            _ => (),
        }
        Ok(id)
    }
}

/// The loaded module. Its fields are dropped in order.
pub(crate) struct Running {
    _proc: linux::proc::Directory,
    drivers: KVec<Arc<dyn Send + Sync>>,
    _entry: Entry<Arc<Core>>,
    core: Arc<Core>,
}

impl Running {
    /// Reads the cfg file and creates `/proc/ctl_sen`.
    pub(crate) fn start(module: &'static ThisModule) -> Result<Self> {
        let core = Arc::pin_init(
            try_pin_init!(Core {
                registry <- new_mutex!(Registry::new()),
                latecomers <- Latecomers::new(),
                config: config::load()?,
                lines: Lines::new()?,
                keeper: Keeper::new()?,
                module,
            }),
            GFP_KERNEL,
        )?;
        Ok(Self {
            _proc: Proc::create(core.clone())?,
            drivers: KVec::new(),
            _entry: CORE.insert(0, core.clone())?,
            core,
        })
    }

    /// The second half of [`register_chip`].
    ///
    /// The I2C driver has the chip's name. If another has that, such as the kernel's
    /// staging `max96712`, it is named after the first of `compatibles`.
    pub(crate) fn register<I: i2c::Driver + 'static, F: Front>(
        &mut self,
        compatibles: &'static [&'static CStr],
    ) {
        let mut name = F::Chip::name();
        if let Some(&compatible) = compatibles.first().filter(|_| driver_exists(name)) {
            pr_warn!("another driver is named {name}, and keeps the devices that it has bound; ours is named {compatible}\n");
            name = compatible;
        }
        let listed = self.core.registry.lock().register(Driven {
            name: name_of::<F>(),
            compatibles,
            kind: F::KIND,
        });
        Self::report(name, listed.and_then(|()| self.add::<I>(name)));
    }

    /// Registers an I2C driver whose devices serve another's, and are no channels.
    pub(crate) fn register_helper<I: i2c::Driver + 'static>(&mut self, name: &'static CStr) {
        Self::report(name, self.add::<I>(name));
    }

    fn add<I: i2c::Driver + 'static>(&mut self, name: &'static CStr) -> Result {
        let driver = driver::Registration::<PmAdapter<I>>::new(name, self.core.module);
        Ok(self
            .drivers
            .push(Arc::pin_init(driver, GFP_KERNEL)?, GFP_KERNEL)?)
    }

    /// Names the presets of the cfg file that no device has taken, once every driver is there.
    pub(crate) fn report_idle_presets(&self) {
        for (id, settings) in self.core.config.ids.iter().enumerate() {
            if let (Some(settings), None) = (settings, self.core.registry.lock().holder(id)) {
                config::report_idle(id, settings);
            }
        }
    }

    fn report(name: &CStr, registered: Result) {
        if let Err(error) = registered {
            pr_err!("cannot register the {name} driver: {error:?}\n");
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Unregistering a driver does not wait for a probe that is under way.
        self.core.latecomers.close();
    }
}

/// A device's hold on its id.
struct Claim {
    core: Arc<Core>,
    id: Option<usize>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some(id) = self.id {
            let _holder = self.core.registry.lock().release(id);
        }
    }
}

/// A bound device.
pub(crate) struct Binding<F: Front> {
    _working: Option<Working<F>>,
    /// In its place, after a failure that the user wants to measure.
    _held: Option<Held>,
}

/// The lock classes of a subdevice, and of the work that keeps an eye on its chip.
type Classes = [Pin<&'static LockClassKey>; 2];

impl<F: Front> Binding<F> {
    /// Probes a device.
    pub(crate) fn new(client: &I2cClient<Bound>, classes: Classes) -> Result<Self> {
        let (core, dev) = (Core::get()?, client.as_ref());
        let client = Client::new(client)
            .map_err(|error| probe_error(dev, error, fmt!("the adapter only speaks SMBus")))?;

        let _ = core.latecomers.note(&client, false);
        let id = core.claim(&client, name_of::<F>())?;
        let claim = Claim {
            core: core.clone(),
            id,
        };
        let cfg = id
            .and_then(|id| *core.config.ids.get(id)?)
            .unwrap_or_default();
        let board = Board::new::<F::Chip>(client.clone(), id, cfg, &core.lines)?;
        let power = board.power.clone();
        let working = Working::new(claim, board, classes);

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
    fn new(claim: Claim, board: Board, [class, looks_class]: Classes) -> Result<Self> {
        let (core, info) = (&claim.core, board.info.clone());
        let (client, id, cfg) = (board.bus.client().clone(), board.id, board.cfg);
        let dev = client.device();
        let channel = Channel::new(board)?;
        let on_frame = (channel.sensor.as_ref()).and_then(|s| s.updater.vd.call_handler());
        let on_frame = on_frame.transpose()?;

        let mut subdev = Owner::new(
            &client,
            info.name.as_c_str(),
            (class, F::Chip::name()),
            core.keeper.clone(),
            F::new(channel)?,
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
        (subdev.register(core.module))
            .map_err(|error| probe_error(dev, error, fmt!("cannot register the subdevice")))?;

        if let Some(id) = id {
            if let Some(holder) = core.registry.lock().holder(id) {
                holder.port = Some(subdev.share());
            }
            dev_info!(dev, "is ctl_sen id {id}\n");
            config::report_unused(&client, &info, id, &cfg);
        }
        Ok(Self {
            _claim: claim,
            _sleep,
            _frame_starts,
            _helpers,
            _looks,
            _subdev: subdev,
        })
    }
}
