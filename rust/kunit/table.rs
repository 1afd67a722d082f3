// SPDX-License-Identifier: GPL-2.0

//! Every entry of the callback table and every state rule, through real commands.

use super::chip::{OPENED, POWERED};
use crate::sen_core::probe::Core;
use kernel::{prelude::*, sync::atomic::Relaxed};

fn run(command: &str) -> Result {
    Core::get()?.execute(command.as_bytes()).1
}

/// Tells whether `command` works, and its last line has the words of `values`.
fn prints(command: &str, values: &str) -> bool {
    let Ok((report, result)) = Core::get().map(|core| core.execute(command.as_bytes())) else {
        return false;
    };
    let last = report.text().lines().last().unwrap_or_default();
    let same = result.is_ok() && last.split_whitespace().eq(values.split_whitespace());
    if !same {
        pr_err!("'{command}' printed '{last}', not '{values}'\n");
    }
    same
}

/// Brings the channel to open and unpowered, whatever the last test left.
fn reset() -> Result {
    run("open 5").or_else(|_| run("power 5 off"))
}

fn powered() -> Result {
    reset()?;
    run("power 5 on")
}

#[kunit_tests(ctl_sen_table)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_channel_only_opens_and_dumps() -> Result {
        reset()?;
        assert_eq!(run("open 5"), Err(EALREADY));
        run("close 5")?;
        assert_eq!(OPENED.load(Relaxed), 0);
        for command in [
            "close 5",
            "power 5 on",
            "power 5 off",
            "get 5 fps",
            "r_reg 5 0 1",
        ] {
            assert_eq!(run(command), Err(EPERM));
        }
        run("dbg 5 0x7")?;
        run("open 5")?;
        assert_eq!(OPENED.load(Relaxed), 1);
        Ok(())
    }

    #[test]
    fn the_chip_is_not_touched_without_power() -> Result {
        reset()?;
        for command in [
            "r_reg 5 0 1",
            "w_reg 5 0 1 0 0",
            "chgmode 5 1",
            "chgfps 5 2500",
            "sleep 5",
            "wakeup 5",
            "det 5",
            "set 5 expt 100",
            "set 5 user1 1",
            "get 5 temp",
            "get 5 plug_info",
            "get 5 probe_sen",
            "get 5 user1",
        ] {
            assert_eq!(run(command), Err(EPERM));
        }
        run("get 5 attr_basic")
    }

    #[test]
    fn power_is_not_counted_and_blocks_close() -> Result {
        powered()?;
        run("power 5 on")?;
        assert_eq!(POWERED.load(Relaxed), 1);
        assert_eq!(run("close 5"), Err(EBUSY));
        run("power 5 off")?;
        assert_eq!(POWERED.load(Relaxed), 0);
        Ok(())
    }

    #[test]
    fn registers_have_8_bit_addresses_and_the_chips_byte_order() -> Result {
        powered()?;
        run("w_reg 5 0xfe 2 0x34 0x12")?;
        assert!(prints("r_reg 5 0xfe 1", "0x00fe = 0x34"));
        assert!(prints("r_reg 5 0xfe 2", "0x00fe = 0x1234"));
        for command in ["r_reg 5 0x100 1", "r_reg 5 0xff 2", "w_reg 5 0xff 2 1 2"] {
            assert_eq!(run(command), Err(ERANGE));
        }
        assert!(prints("r_reg 5 0xff 1", "0x00ff = 0x12"));
        Ok(())
    }

    #[test]
    fn chgmode_loads_and_starts_and_sleep_keeps_the_mode() -> Result {
        powered()?;
        assert_eq!(run("wakeup 5"), Err(EPERM));
        run("chgmode 5 2 2500")?;
        assert!(prints("r_reg 5 0x40 4", "0x0040 = 0x04030201"));
        assert!(prints("r_reg 5 0 4", "0x0000 = 0x0fa00101"));
        run("sleep 5")?;
        assert!(prints("r_reg 5 0 2", "0x0000 = 0x0100"));
        run("wakeup 5")?;
        assert!(prints("r_reg 5 0 2", "0x0000 = 0x0101"));
        Ok(())
    }

    #[test]
    fn the_same_mode_is_not_loaded_again() -> Result {
        powered()?;
        run("chgmode 5 1")?;
        run("w_reg 5 0x50 1 0xaa 0")?;
        run("chgmode 5 1 1000")?;
        assert!(prints("r_reg 5 0x50 1", "0x0050 = 0xaa"));
        assert!(prints("r_reg 5 2 2", "0x0002 = 0x2710"));
        run("chgmode 5 2")?;
        assert!(prints("r_reg 5 0x50 1", "0x0050 = 0x05"));
        Ok(())
    }

    #[test]
    fn a_mode_has_to_exist_and_fit_the_board() -> Result {
        powered()?;
        assert!(prints("get 5 modesel 640 360 5000", "2"));
        assert!(prints("get 5 modesel 641 360 3000 1 12", "1"));
        for command in [
            "chgmode 5 3",
            "chgmode 5 4",
            "get 5 mode_lvds 4",
            "get 5 modesel 1280 720 3000",
            "get 5 modesel 640 360 5001",
            "get 5 modesel 640 360 3000 2",
            "get 5 modesel 640 360 3000 1 10",
        ] {
            assert_eq!(run(command), Err(EINVAL));
        }
        Ok(())
    }

    #[test]
    fn settings_arrive_in_the_chips_units() -> Result {
        powered()?;
        run("chgmode 5 1")?;
        run("set 5 expt 5120 gain 2500 flip 1")?;
        assert!(prints("r_reg 5 4 4", "0x0004 = 0x01280200"));
        assert!(prints("get 5 expt", "5120 -"));
        assert!(prints("get 5 gain", "2500 -"));
        assert!(prints("get 5 flip", "1"));
        Ok(())
    }

    #[test]
    fn a_refused_request_changes_nothing() -> Result {
        powered()?;
        run("set 5 expt 1000 flip 0")?;
        assert_eq!(run("set 5 expt 2000 flip 2"), Err(EOPNOTSUPP));
        assert_eq!(run("set 5 expt 2000 100"), Err(EINVAL));
        assert!(prints("get 5 expt", "1000 -"));
        Ok(())
    }

    #[test]
    fn a_long_exposure_lowers_cur_fps_and_not_chg_fps() -> Result {
        powered()?;
        run("set 5 fps 4000 expt 100000")?;
        assert!(prints("get 5 fps", "4000 1000"));
        run("chgfps 5 9999")?;
        assert!(prints("get 5 fps", "5000 1000"));
        run("set 5 expt 1000")?;
        assert!(prints("get 5 fps", "5000 5000"));
        Ok(())
    }

    #[test]
    fn the_drivers_own_records_win() -> Result {
        powered()?;
        run("chgmode 5 1")?;
        for (command, values) in [
            ("get 5 attr_if", "LVDS"),
            ("get 5 attr_signal", "SLAVE L H F R F"),
            ("get 5 mode_lvds", "1 1 4 3,2,1,0,0,0,0,0 0 1"),
            ("get 5 mode_lvds 2", "2 1 2 3,2,1,0,0,0,0,0 0 1"),
            ("get 5 mode_para 2", "2 2"),
            ("get 5 mode_slvsec", "1 4 2304"),
            ("get 5 mode_dvi", "1 CCIR656_EAV"),
            ("get 5 mode_tge", "1 8 1000 4 2000"),
            ("get 5 plug_info", "720 576 2500 1 1,2,3,4,5"),
            ("get 5 probe_sen", "present"),
            ("get 5 sendrv_ver", "9.8.7"),
        ] {
            assert!(prints(command, values));
        }
        Ok(())
    }

    #[test]
    fn the_core_derives_the_other_records() -> Result {
        reset()?;
        assert!(prints(
            "get 5 attr_basic",
            "sen_kunit OTHERS 3 0x00000005 0"
        ));
        assert!(prints("get 5 speed 2", "2 MCLK 0 100000000 100000000"));
        assert!(prints("get 5 mode_basic 2", "0x00100009 1000 16000 100"));
        assert!(prints("get 5 mode_mipi 1", "1 1 2 0 0 0 0 0 0 0 0 0 0"));
        Ok(())
    }

    #[test]
    fn temperature_and_plug_come_from_the_chip() -> Result {
        powered()?;
        run("w_reg 5 0x10 2 1 0xf6")?;
        assert!(prints("det 5", "1"));
        assert!(prints("get 5 temp", "-10000"));
        run("w_reg 5 0x10 2 0 41")?;
        assert!(prints("det 5", "0"));
        assert!(prints("get 5 temp", "41000"));
        Ok(())
    }

    #[test]
    fn each_user_defined_id_has_its_own_data() -> Result {
        powered()?;
        for set in [
            "user1 11",
            "user2 22",
            "user3 33",
            "user4 44",
            "user5 0xffffffff",
        ] {
            let command = kernel::str::CString::try_from_fmt(fmt!("set 5 {set}"))?;
            run(command.to_str()?)?;
        }
        assert!(prints("get 5 user1", "11 1 0 0"));
        assert!(prints("get 5 user2", "22 2 0 0"));
        assert!(prints("get 5 user3", "33 3 0 0"));
        assert!(prints("get 5 user4", "44 4 0 0"));
        assert!(prints("get 5 user5", "4294967295 5 0 0"));
        Ok(())
    }
}
