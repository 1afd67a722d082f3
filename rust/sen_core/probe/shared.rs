// SPDX-License-Identifier: GPL-2.0

//! What all devices share, and how each gets its channel id.

use super::{
    config,
    ops::Port,
    registry::{Holder, Registry},
};
use crate::{
    linux::{
        device::{alias_id, node_is_enabled},
        global::{Map, MapEntry},
        i2c::{client_exists, Client},
        proc::Directory,
        v4l2::Keeper,
    },
    portable::{cfg::Config, command::IDS},
    sen_core::{failure::Failures, late::Latecomers, resources::SharedLines},
};
use kernel::{
    new_mutex,
    prelude::*,
    str::CString,
    sync::{Arc, Mutex},
};

/// What all devices share.
#[pin_data]
pub(crate) struct Core {
    #[pin]
    pub(crate) registry: Mutex<Registry<Arc<dyn Port>>>,
    pub(in crate::sen_core) latecomers: Latecomers,
    pub(in crate::sen_core) failures: Arc<Failures>,
    pub(in crate::sen_core) config: KBox<Config>,
    pub(super) lines: Arc<SharedLines>,
    pub(super) keeper: Arc<Keeper>,
    /// `/proc/ctl_sen`. `statuses` is the directory of status files in it.
    pub(in crate::sen_core) proc: Directory,
    pub(super) statuses: Directory,
    pub(in crate::sen_core) module: &'static ThisModule,
}

/// `probe` gets no context from the kernel, so it finds the core here, under key 0.
static CORE: Map<Arc<Core>> = Map::new();

impl Core {
    /// Creates the core, and reads the cfg file. Probes find the core for as long as the entry
    /// lives.
    pub(in crate::sen_core) fn new(
        module: &'static ThisModule,
        failures: Arc<Failures>,
    ) -> Result<(Arc<Self>, MapEntry<Arc<Self>>)> {
        let proc = Directory::new(None, c"ctl_sen")?;
        let statuses = Directory::new(Some(&proc), c"status")?;
        let core = Arc::pin_init(
            try_pin_init!(Self {
                registry <- new_mutex!(Registry::new()),
                latecomers: Latecomers::new(failures.clone())?,
                failures,
                config: config::load()?,
                lines: SharedLines::new()?,
                keeper: Keeper::new()?,
                proc,
                statuses,
                module,
            }),
            GFP_KERNEL,
        )?;
        Ok((core.clone(), CORE.insert(0, core)?))
    }

    /// Returns the core of the loaded module.
    pub(crate) fn get() -> Result<Arc<Self>> {
        CORE.get(0).ok_or(ENODEV)
    }

    /// Picks a device's id: its alias, else its place in the cfg file, else the lowest
    /// that is free and is not meant for another device in either of those ways.
    fn pick_id(&self, client: &Client, driver: &'static str) -> Result<Option<usize>> {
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

/// A device's hold on its id.
pub(super) struct Claim {
    pub(super) core: Arc<Core>,
    pub(super) id: Option<usize>,
}

impl Claim {
    /// Gives `client` an id, unless all are taken.
    pub(super) fn new(core: Arc<Core>, client: &Client, driver: &'static str) -> Result<Self> {
        let id = core.pick_id(client, driver)?;
        Ok(Self { core, id })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some(id) = self.id {
            let _holder = self.core.registry.lock().release(id);
        }
    }
}
