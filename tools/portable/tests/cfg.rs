// SPDX-License-Identifier: GPL-2.0

//! The cfg parser, by example.

use std::{env, fs, path::Path};

use portable::cfg::{self, CfgSettings, Config, VendorPin, MAX_SIZE, MAX_WARNINGS};

/// Returns the content of a file that loads, and its warnings.
fn load(bytes: impl AsRef<[u8]>) -> (Config, Vec<String>) {
    let mut warnings = Vec::new();
    let config = cfg::parse(bytes.as_ref(), &mut |w| {
        warnings.push(format!("{}: {w}", w.line))
    });
    (config.unwrap(), warnings)
}

fn load_cleanly(bytes: impl AsRef<[u8]>) -> Config {
    let (config, warnings) = load(bytes);
    assert_eq!(warnings, [""; 0]);
    config
}

fn error(bytes: impl AsRef<[u8]>) -> String {
    let error = cfg::parse(bytes.as_ref(), &mut |_| {}).unwrap_err();
    format!("{}: {error}", error.line)
}

fn fixture(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/cfg");
    fs::read(folder.join(name)).unwrap()
}

fn only(id: usize, settings: CfgSettings) -> Config {
    let mut config = Config::EMPTY;
    config.ids[id] = Some(settings);
    config
}

fn flipped(id: usize) -> Config {
    only(
        id,
        CfgSettings {
            flip: Some(true),
            ..CfgSettings::default()
        },
    )
}

#[test]
fn every_key_reaches_its_field() {
    let settings = CfgSettings {
        expt_time: Some(8000),
        gain_ratio: Some(2000),
        mirror: Some(false),
        flip: Some(true),
        mclk: Some(VendorPin::Number(0)),
        pwdn_pin: Some(VendorPin::Unused),
        rst_pin: Some(VendorPin::Number(0x45)),
        rst_time: Some(3),
        stable_time: Some(7),
        i2c_id: Some(2),
        i2c_addr: Some(0x36),
    };
    assert_eq!(load_cleanly(fixture("one-sensor.cfg")), only(0, settings));
}

#[test]
fn two_sensors_and_no_final_newline() {
    let bytes = fixture("two-sensors.cfg");
    assert!(!bytes.ends_with(b"\n"));
    let mut expected = Config::EMPTY;
    for (id, number) in [(1, 0), (3, 1)] {
        expected.ids[id] = Some(CfgSettings {
            mclk: Some(VendorPin::Number(number)),
            rst_pin: Some(VendorPin::Number(0x22)),
            i2c_id: Some(number),
            i2c_addr: Some(0x10),
            ..CfgSettings::default()
        });
    }
    assert_eq!(load_cleanly(bytes), expected);
}

#[test]
fn spi_and_the_filler_address_set_nothing() {
    let settings = CfgSettings {
        mclk: Some(VendorPin::Unused),
        i2c_id: Some(0),
        ..CfgSettings::default()
    };
    assert_eq!(load_cleanly(fixture("spi.cfg")), only(0, settings));
}

#[test]
fn the_misprint_is_read_as_pwdn_pin() {
    let (config, warnings) = load(fixture("misprint.cfg"));
    let settings = CfgSettings {
        pwdn_pin: Some(VendorPin::Number(9)),
        ..CfgSettings::default()
    };
    assert_eq!(config, only(0, settings));
    assert_eq!(
        warnings,
        ["9: \"id_0_pwn pin\" is a misprint; read as pwdn_pin"]
    );
}

#[test]
fn a_path_governs_the_id_below_it_wherever_the_map_is() {
    let text = "[DIRECTION]\nid_6_flip=1\nid_7_flip=1\n[MAP]\n";
    assert_eq!(load_cleanly(format!("{text}path_8=0")), flipped(6));
    assert_eq!(load_cleanly(format!("{text}path_7=0")), flipped(7));
}

#[test]
fn values_of_a_disabled_id_are_not_checked() {
    let text = "[POWER]\nid_0_rst_time=TBD\n[MAP]\npath_1=0";
    assert_eq!(load_cleanly(text), Config::EMPTY);
}

#[test]
fn lines_that_the_vendor_misreads_are_read_as_meant() {
    for text in [
        "[DIRECTION]\nid_0_flip =\t1\n".to_owned(),
        "[DIRECTION]\n;id_0_flip = 0\nid_0_flip = 1\n".to_owned(),
        "[ direction ]\nID_0_Flip = 1\n".to_owned(),
        format!("#{}\n[DIRECTION]\nid_0_flip = 1\n", "-".repeat(600)),
    ] {
        assert_eq!(load_cleanly(&text), flipped(0), "{text}");
    }
}

#[test]
fn ignored_lines_get_one_warning_and_change_nothing() {
    for (lines, warning) in [
        ("id_0_flop = 1", "unknown key \"id_0_flop\"; ignored"),
        ("id_8_flip = 1", "unknown key \"id_8_flip\"; ignored"),
        ("id_10_flip = 1", "unknown key \"id_10_flip\"; ignored"),
        ("path_0 = 0", "unknown key \"path_0\"; ignored"),
        ("path_1 = 0", "path_1 belongs in [MAP]; ignored"),
        (
            "id_0_flip = 0",
            "id_0_flip is repeated; only the first counts",
        ),
        ("id_1_flip = # none", "id_1_flip has no value; ignored"),
        ("rear camera", "\"rear camera\" is not key = value; ignored"),
        ("=====", "\"=====\" is not key = value; ignored"),
        (
            "[LENS]\nfocus = 3\nid_1_flip = 1",
            "unknown section [LENS]; ignored",
        ),
        (
            "[DIRECTION]\nid_1_flip = 1",
            "[DIRECTION] is repeated; only the first counts",
        ),
    ] {
        let loaded = load(format!("[DIRECTION]\nid_0_flip = 1\n{lines}"));
        assert_eq!(loaded, (flipped(0), vec![format!("3: {warning}")]));
    }
}

#[test]
fn octal_is_read_with_a_warning() {
    let (config, warnings) = load("[POWER]\nid_0_rst_time = 010");
    assert_eq!(config.ids[0].unwrap().rst_time, Some(8));
    assert_eq!(
        warnings,
        ["2: id_0_rst_time = 010: the leading 0 means octal; read as 8"]
    );
}

#[test]
fn warnings_cannot_flood_the_log() {
    let (config, warnings) = load("x\n".repeat(20_000) + "[DIRECTION]\nid_0_flip=1");
    assert_eq!(config, flipped(0));
    assert_eq!(warnings.len(), MAX_WARNINGS as usize);
    assert!(warnings.last().unwrap().contains("too many warnings"));
}

#[test]
fn values_that_are_not_numbers_fail() {
    for value in [
        "10ms",
        "-1",
        "1.5",
        "1,000",
        "1 000",
        "08",
        "on",
        "\"1\"",
        "\\",
        "4294967296",
    ] {
        let message = error(format!("[POWER]\n\nid_0_rst_time = {value}\n"));
        let start = format!("3: id_0_rst_time = {value}: expected just a 32-bit number");
        assert!(message.starts_with(&start), "{message}");
    }
    let overlong = format!("[POWER]\nid_0_rst_time = {}1", "0".repeat(200));
    assert!(error(overlong).starts_with("2: id_0_rst_time = 000"));
}

#[test]
fn each_limit_is_exact() {
    for (section, key, least, most) in [
        ("MAP", "path_1", 0u32, 1),
        ("PRESET", "id_0_expt_time", 1, 60_000_000),
        ("PRESET", "id_0_gain_ratio", 1000, 32_768_000),
        ("DIRECTION", "id_0_mirror", 0, 1),
        ("DIRECTION", "id_0_flip", 0, 1),
        ("POWER", "id_0_mclk", 0, 15),
        ("POWER", "id_0_pwdn_pin", 0, 1023),
        ("POWER", "id_0_rst_pin", 0, 1023),
        ("POWER", "id_0_rst_time", 0, 1000),
        ("POWER", "id_0_stable_time", 0, 1000),
        ("I2C", "id_0_i2c_id", 0, 1023),
        ("I2C", "id_0_i2c_addr", 1, 0x7f),
    ] {
        let file = |value| format!("[{section}]\n{key} = {value}");
        load_cleanly(file(least));
        load_cleanly(file(most));
        for value in least.checked_sub(1).into_iter().chain([most + 1]) {
            let message = error(file(value));
            assert!(
                message.starts_with(&format!("2: {key} = {value}: expected ")),
                "{message}"
            );
        }
    }
    assert_eq!(
        error("[POWER]\nid_0_rst_time = 0xFFFFFFFF"),
        "2: id_0_rst_time = 0xFFFFFFFF: expected 0 to 1000 (milliseconds)"
    );
}

#[test]
fn broken_syntax_fails() {
    for line in ["[POWER", "[MAP] path_1 = 0", "[MAP][I2C]"] {
        assert_eq!(
            error(line),
            format!("1: \"{line}\": expected [SECTION] alone on the line")
        );
    }
    for line in ["path_1", "path_1 0", "path_1: 0", "path_1 := 0"] {
        assert_eq!(
            error(format!("[MAP]\n{line}")),
            "2: expected = after path_1"
        );
    }
}

#[test]
fn other_files_fail_without_warnings() {
    for text in [
        "",
        "# empty\n",
        "[MAP]",
        "path_1 = 1",
        "[core]\nbare = 0",
        "i2cset 1 2 3",
    ] {
        let error = cfg::parse(text.as_bytes(), &mut |w| panic!("{w}")).unwrap_err();
        assert_eq!(error.line, 0);
        assert!(error.to_string().starts_with("not a cfg file"), "{error}");
    }
    assert!(error(b"\x7fELF\x02\x01\x01\0\0\0\x03").starts_with("1: not ASCII text"));
}

#[test]
fn the_size_limit_is_exact() {
    let mut bytes = b"[DIRECTION]\nid_0_flip = 1".to_vec();
    bytes.resize(MAX_SIZE, b'\n');
    assert_eq!(load_cleanly(&bytes), flipped(0));
    bytes.push(b'\n');
    assert_eq!(error(bytes), "0: larger than 64 KiB");
}

/// The vendor's files cannot be shipped. They are plain enough to check by searching their text.
#[test]
#[ignore = "needs the vendor's files in $SAMPLES/cfg"]
fn vendor_samples_load() {
    let folder = Path::new(&env::var_os("SAMPLES").expect("SAMPLES is not set")).join("cfg");
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|e| e.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cfg"));
    assert!(!paths.is_empty());

    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let (config, warnings) = load(&text);
        assert!(
            warnings.iter().all(|w| w.contains("misprint")),
            "{path:?}: {warnings:?}"
        );

        let text = text.replace("pwn pin =", "pwdn_pin =");
        let find = |key: String| {
            let rest = text.lines().find_map(|line| line.strip_prefix(&key))?;
            let word = rest.split_whitespace().nth(1).unwrap();
            let value = match word.strip_prefix("0x") {
                Some(digits) => u32::from_str_radix(digits, 16),
                None => word.parse(),
            };
            Some(value.unwrap())
        };
        for (id, settings) in config.ids.into_iter().enumerate() {
            let on = find(format!("path_{}", id + 1)) != Some(0);
            let value = |name| find(format!("id_{id}_{name}"));
            let line = |name| {
                value(name).map(|n| {
                    if n == u32::MAX {
                        VendorPin::Unused
                    } else {
                        VendorPin::Number(n)
                    }
                })
            };
            let expected = CfgSettings {
                expt_time: value("expt_time"),
                gain_ratio: value("gain_ratio"),
                mirror: value("mirror").map(|n| n != 0),
                flip: value("flip").map(|n| n != 0),
                mclk: line("mclk"),
                pwdn_pin: line("pwdn_pin"),
                rst_pin: line("rst_pin"),
                rst_time: value("rst_time"),
                stable_time: value("stable_time"),
                i2c_id: value("i2c_id"),
                i2c_addr: value("i2c_addr").filter(|&n| n != 0xff).map(|n| n as u16),
            };
            let expected = Some(expected).filter(|&s| on && s != CfgSettings::default());
            assert_eq!(settings, expected, "{path:?}, id {id}");
        }
    }
}
