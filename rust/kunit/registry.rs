// SPDX-License-Identifier: GPL-2.0

//! The tables of names and ids.

use crate::sen_core::probe::registry::{Driven, Holder, Registry, NAMES};
use kernel::prelude::*;

fn driver(name: &'static str) -> Driven {
    Driven {
        name,
        compatibles: &[],
        kind: "",
    }
}

fn device(driver: &'static str, address: u16) -> Holder<()> {
    Holder {
        driver,
        place: (0, address),
        port: None,
    }
}

#[kunit_tests(ctl_sen_registry)]
mod tests {
    use super::*;

    #[test]
    fn holds_eight_different_names() {
        let mut registry = Registry::<()>::new();
        let names: [_; NAMES] = ["a", "b", "c", "d", "e", "f", "g", "h"];
        for name in names {
            assert_eq!(registry.register(driver(name)), Ok(()));
            assert_eq!(registry.register(driver(name)), Err(EEXIST));
        }
        assert_eq!(registry.register(driver("i")), Err(ENOSPC));
    }

    #[test]
    fn a_ninth_device_gets_no_id_until_one_is_free() -> Result {
        let mut registry = Registry::new();
        registry.register(driver("a"))?;
        for id in 0..8 {
            assert_eq!(registry.claim(0..8, device("a", 0x10)), Ok(Some(id)));
        }
        assert_eq!(registry.claim(0..8, device("a", 0x19)), Ok(None));
        assert!(registry.release(3).is_some());
        assert_eq!(registry.claim(0..8, device("a", 0x19)), Ok(Some(3)));
        assert_eq!(
            registry.holder(3).map(|holder| holder.place),
            Some((0, 0x19))
        );
        Ok(())
    }

    #[test]
    fn a_choice_that_is_taken_or_out_of_range_is_passed_over() -> Result {
        let mut registry = Registry::new();
        registry.register(driver("a"))?;
        assert_eq!(registry.claim([6].into_iter(), device("a", 1)), Ok(Some(6)));
        assert_eq!(
            registry.claim([8, 6, 2].into_iter(), device("a", 2)),
            Ok(Some(2))
        );
        assert!(registry.holder(8).is_none());
        Ok(())
    }

    #[test]
    fn an_id_needs_a_registered_driver() {
        let mut registry = Registry::new();
        assert_eq!(registry.claim(0..8, device("a", 1)), Err(ENOENT));
        assert!(registry.holder(0).is_none());
    }
}
