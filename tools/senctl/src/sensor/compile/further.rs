// SPDX-License-Identifier: GPL-2.0

//! The sections that each become a further control: `[sync]`, `[strobe]` and `[[control]]`.

use super::{
    keys::{Checked, Mistake},
    rows::{between, Compiler},
    writer::Script,
};
use crate::{
    portable::{
        control::{Purpose, MAX_CONTROLS},
        description::{ControlRecord, ItemRecord, List},
        name::Name,
        register::Poke,
    },
    sensor::format::{ControlSection, Entries},
};

/// The most items that are read. The module takes one fewer.
const MAX_ITEMS: usize = 33;

/// The further controls, with all the rows that they can run.
#[derive(Default)]
pub struct Further {
    pub controls: Vec<ControlRecord>,
    pub scripts: Vec<Script>,
}

impl<'a> Compiler<'a> {
    fn menu(
        &mut self,
        all: &mut Further,
        (purpose, name): (Purpose, Name),
        items: &[(Name, Option<&Entries>)],
        default: u32,
    ) -> Checked<()> {
        let mut records = Vec::new();
        let count = items
            .iter()
            .rposition(|it| it.1.is_some())
            .map_or(0, |last| last + 1);
        for &(name, rows) in items.iter().take(count.min(MAX_ITEMS)) {
            let script = rows.map(|rows| self.script(rows)).transpose()?;
            let kept = script.as_ref().map(|it| self.out.keep(it)).transpose()?;
            records.push(kept.map(|script| ItemRecord { name, script }));
            all.scripts.extend(script);
        }
        let limits = [0, records.len().saturating_sub(1) as u32];
        all.controls.push(ControlRecord {
            purpose,
            name,
            items: self.out.list(&records)?,
            bits: None,
            limits,
            default,
        });
        Ok(())
    }

    fn own_control(
        &mut self,
        all: &mut Further,
        section: &ControlSection,
        path: &str,
    ) -> Checked<()> {
        let refuse = |key, why: &str| Mistake::key(format_args!("{path}.{key}"), why);
        let name = section.name.0;
        if all.controls.iter().any(|it| it.name == name) {
            return Err(refuse("name", "is that of another control"));
        } else if let Some(items) = &section.items {
            if section
                .location()
                .register
                .or(section.mask)
                .or(section.min)
                .or(section.max)
                .is_some()
            {
                return Err(refuse(
                    "items",
                    "makes a menu, which has no register, mask, min or max",
                ));
            }
            let items = Vec::from_iter(items.iter().map(|it| (it.name.0, Some(&it.rows))));
            return self.menu(
                all,
                (Purpose::Own, name),
                &items,
                section.default.unwrap_or(0),
            );
        }
        let reg = self.reg_of(path, section.location())?;
        let mask = between(section.mask.unwrap_or(reg.max()), 1, reg.max())
            .map_err(|why| refuse("mask", &why))?;
        let (bits, start) = (
            Poke {
                reg,
                mask,
                value: 0,
            },
            self.out.at(),
        );
        self.write(bits)?;
        all.scripts.push(Vec::from_iter(self.out.table_from(start)));
        let most = (mask >> mask.trailing_zeros()).min(i32::MAX as u32);
        all.controls.push(ControlRecord {
            purpose: Purpose::Own,
            name,
            items: List::EMPTY,
            bits: Some(bits),
            limits: [section.min.unwrap_or(0), section.max.unwrap_or(most)],
            default: section
                .default
                .ok_or_else(|| refuse("default", "is missing"))?,
        });
        Ok(())
    }

    pub fn further(&mut self) -> Checked<Further> {
        let (source, mut all) = (self.source, Further::default());
        let item = |name, rows: Option<&'a Entries>| (Name::new(name), rows);
        if let Some(sync) = &source.sync {
            let items = [
                item("Free Running", Some(&sync.free_running)),
                item("Leader", sync.leader.as_ref()),
                item("Follower", sync.follower.as_ref()),
                item("Trigger", sync.trigger.as_ref()),
            ];
            self.menu(&mut all, (Purpose::Sync, Name::new("Sync Mode")), &items, 0)?;
        }
        if let Some(strobe) = &source.strobe {
            let items = [item("Off", Some(&strobe.off)), item("On", Some(&strobe.on))];
            self.menu(
                &mut all,
                (Purpose::Strobe, Name::new("Strobe Output Enable")),
                &items,
                0,
            )?;
        }
        for (number, section) in (1..).zip(&source.control).take(MAX_CONTROLS + 1) {
            self.own_control(&mut all, section, &format!("control.{number}"))?;
        }
        Ok(all)
    }
}
