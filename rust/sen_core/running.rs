// SPDX-License-Identifier: GPL-2.0

//! The loaded module: its I2C drivers and `/proc/ctl_sen`.

use super::probe::{config, registry::Driven, Core};
use crate::{
    linux::{
        self,
        global::MapEntry,
        i2c::{driver_exists, PmAdapter},
    },
    sen_core::{failure::Failures, proc::Proc},
};
use kernel::{driver, i2c, prelude::*, sync::Arc};

/// Defines the I2C driver `$driver`, for which `$probe` turns `$client` into `$data`.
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

/// Registers the I2C driver `$name` for each `$compatible`, with the `Driver` `$driver` and the
/// `SubdevOps` `$ops`.
///
/// A failure is logged, and leaves the other chips working.
macro_rules! register_chip {
    ($running:expr, $name:expr, [$($compatible:literal),+], $driver:ty, $ops:ty) => {{
        use $crate::sen_core::{probe::Probe, SubdevOps, Running};

        $crate::sen_core::i2c_driver!(Chip, [$($compatible),+], Probe, |client| {
            let classes = [kernel::static_lock_class!(), kernel::static_lock_class!()];
            Probe::new::<$driver, $ops>(client, $name, classes, |driver| driver)
        });
        $running.register($name, <$ops>::KIND, &[$($compatible),+], Running::add::<Chip>)
    }};
}

pub(crate) use {i2c_driver, register_chip};

/// [`Running::add`], for one type of I2C driver.
type Add = fn(&mut Running, &'static CStr) -> Result;

/// The loaded module. Its fields are dropped in order.
pub(crate) struct Running {
    _proc: [linux::proc::ProcEntry; 4],
    drivers: KVec<Arc<dyn Send + Sync>>,
    _entry: MapEntry<Arc<Core>>,
    _failures: MapEntry<Arc<Failures>>,
    core: Arc<Core>,
}

impl Running {
    /// Reads the cfg file and creates `/proc/ctl_sen`.
    #[inline(never)] // Keeps its locals off the stack of the probes that follow.
    pub(crate) fn start(module: &'static ThisModule) -> Result<Self> {
        let (failures, _failures) = Failures::new()?;
        let (core, _entry) = Core::new(module, failures)?;
        Ok(Self {
            _proc: Proc::create(core.clone())?,
            drivers: KVec::new(),
            _entry,
            _failures,
            core,
        })
    }

    /// The second half of [`register_chip`].
    ///
    /// The I2C driver has the chip's name. If another driver has that name, such as the kernel's
    /// staging `max96712`, it is named after the first of `compatibles`.
    pub(crate) fn register(
        &mut self,
        own: &'static CStr,
        kind: &'static str,
        compatibles: &'static [&'static CStr],
        add: Add,
    ) {
        let mut name = own;
        if let Some(&compatible) = compatibles.first().filter(|_| driver_exists(name)) {
            pr_warn!("another driver is named {name}, and keeps the devices that it has bound; ours is named {compatible}\n");
            name = compatible;
        }
        let listed = self.core.registry.lock().register(Driven {
            name: own.to_str().unwrap_or_default(),
            compatibles,
            kind,
        });
        Self::report(name, listed.and_then(|()| add(self, name)));
    }

    /// Registers an I2C driver for auxiliary devices, such as serializers, which have no channel.
    #[cfg(CONFIG_CTL_SEN_MAX96712)]
    pub(crate) fn register_helper<I: i2c::Driver + 'static>(&mut self, name: &'static CStr) {
        Self::report(name, self.add::<I>(name));
    }

    /// Registers `I` with the kernel.
    pub(crate) fn add<I: i2c::Driver + 'static>(&mut self, name: &'static CStr) -> Result {
        let driver = driver::Registration::<PmAdapter<I>>::new(name, self.core.module);
        Ok(self
            .drivers
            .push(Arc::pin_init(driver, GFP_KERNEL)?, GFP_KERNEL)?)
    }

    /// Logs the presets of the cfg file that no device has taken, once all drivers are registered.
    #[inline(never)] // Keeps its locals off the stack of the probes before it.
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
