// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor`, as far as it needs no module.

mod folder;

use std::fs;

use folder::{has_all, Folder, FIXTURES};
use senctl::portable::description::{checksum, CheckedFile};
use serde_json::json;

fn fixture(name: &str) -> String {
    fs::read_to_string(format!("{FIXTURES}/sensors/{name}")).unwrap()
}

/// Gives a draft's unknown keys plausible values.
fn filled(draft: &str) -> String {
    let line = |line: &str| match line.split_once(" = \"?\"").map(|(key, _)| key) {
        Some("format") => "format = \"RGGB10\"".into(),
        Some(key @ ("lanes" | "fps")) => format!("{key} = 4"),
        Some(key @ ("link_frequency" | "clock")) => format!("{key} = 24_000_000"),
        Some("frame_length") => "frame_length = 600".into(),
        _ => line.to_string(),
    };
    Vec::from_iter(draft.lines().map(line)).join("\n")
}

#[test]
fn check_shows_rates_bandwidth_and_ranges() {
    let folder = Folder::new("sensor-check");
    folder.put("s.toml", fixture("every-key.toml"));
    has_all(
        &folder.ok("sensor check s.toml"),
        &[
            "made-up at address 0x21",
            "analogue_gain: 0 to 48, or 1.00x to 15.85x",
            "digital_gain: 100 to 200, or 1.00x to 2.00x",
            "mode 1: 1280x960 GRBG14 at 50.00 frames a second, from a clock of 27 MHz",
            "link: 860 Mbit/s on 2 lanes at 400 MHz, where a row takes 56% of a line of 20.00 us",
            "vertical blanking: 20 to 59040 lines, for 51.02 to 0.83 frames a second",
            "exposure: 2 to 997 lines, or 40 to 19940 us",
            "mode 2: 640x480 Y8 at 100.00 frames a second, from a clock of 24 MHz",
            "exposure: 2 to 490 lines, or 40 to 9800 us",
        ],
    );
    assert_eq!(folder.json("sensor check s.toml")["warnings"], json!([]));
    folder.put(
        "s.toml",
        fixture("every-key.toml").replace("400_000_000", "200_000_000"),
    );
    has_all(
        &folder.run("sensor check s.toml").2,
        &["mode 1: its pixels need a link of over 215 MHz"],
    );
}

#[test]
fn each_error_is_named_by_its_line() {
    let (folder, good) = (Folder::new("sensor-errors"), fixture("every-key.toml"));
    // The text to replace, its replacement, a text on the line to blame if that is another, and the
    // cause.
    #[rustfmt::skip]
    let cases = [
        ("version = 1", "version = 3", "", "this senctl reads version 1"),
        ("name = \"made-up\"", "name = \"a\\\"; b\"", "", "letters, digits"),
        ("address = 0x21", "address = 0x90", "", "from 8 to 119"),
        ("widths = [16, 16]", "widths = [8, 32]", "", "is [8, 8], [8, 16]"),
        ("bursts = false", "burst = false", "", "unknown field `burst`"),
        ("reset_us = 100", "reset_us = 2_000_000", "", "over a second"),
        ("values = [0x123, 0x124]", "values = [0x1123]", "", "within the mask"),
        ("mask = 1, value = 1, poll_ms = 50", "mask = 1, value = 3, poll_ms = 50", "", "outside the mask"),
        ("{ wait_ms = 1.5 }", "{ wait_ms = 10_001 }", "", "over 10 s"),
        ("before = [[0xfcfc, 0x4000]]", "before = [{ wait_ms = 1 }]", "", "only writes"),
        ("register = 0x46", "register = 0x45", "[exposure]", "shares a register"),
        ("delay = 2", "delay = 1", "", "within a frame"),
        ("max = 48", "max = 480", "[gain]", "its law does not allow"),
        ("step_db = 0.5", "step_db = 0.375", "", "multiple of 0.01"),
        ("[141, 0x100, 2]", "[99, 0x100, 2]", "", "from 101 to"),
        ("[141, 0x100, 2]", "[141, 0x100]", "", "a value for each register"),
        ("crop = [60, 20, 1280, 960]", "crop = [160, 20, 1280, 960]", "", "mode 1: crop does not lie within"),
        ("format = \"Y8\"", "format = \"Y9\"", "", "mode 2: format has 8, 10, 12, 14 or 16"),
        ("format = \"Y8\"", "format = \"YUYV\"", "", "is RGGB, GRBG"),
        ("lanes = 1", "lanes = \"?\"", "", "lanes is still unknown"),
        ("link_frequency = 200_000_000", "link_frequency = 200", "", "in hertz"),
        ("frame_length = 500", "frame_length = 400", "", "less than the height"),
        ("exposure_margin = 10", "exposure_margin = 9", "line_step", "must divide"),
        ("setup = [\"common\"]", "setup = [\"comon\"]", "", "\"comon\", which is not in [tables]"),
        ("[0x80, 1, 2, 3]", "[0xfffc, 1, 2, 3]", "", "past the last register"),
        ("[0x80, 1, 2, 3]", "[0x80, 0x10000]", "", "from 0 to 65535"),
        ("fps = 50", "fps = = 50", "", "not TOML"),
        ("fps = 50", "fps = \"50\"", "", "fps is wrong: invalid type"),
        ("format = \"Y8\"", "format = \"UYVY8\"", "", "format needs version = 2"),
        ("crop = [60, 20, 1280, 960]", "crop = [60, 20, 1280, 960, 1]", "", "crop takes 4 numbers"),
        ("step_db = 0.5", "unit = 2\nstep_db = 0.5", "", "gain.unit has no meaning"),
    ];
    for (old, new, blamed, cause) in cases {
        assert_eq!(good.matches(old).count(), 1, "{old}");
        let place = good
            .find(if blamed.is_empty() { old } else { blamed })
            .unwrap();
        let line = good[..place].matches('\n').count() + 1;
        let errors = &folder
            .put("s.toml", good.replace(old, new))
            .json("sensor check s.toml")["errors"];
        assert_eq!(
            (errors.as_array().map(Vec::len), &errors[0]["line"]),
            (Some(1), &json!(line)),
            "{new}: {errors}"
        );
        has_all(errors[0]["cause"].as_str().unwrap(), &[cause]);
        folder.refuses("sensor build s.toml -o out", &format!("s.toml:{line}: "));
        assert!(!folder.0.join("out").exists());
    }
    let both = good
        .replace("lanes = 1", "lanes = 9")
        .replace("lanes = 2", "lanes = 0");
    has_all(
        &folder.put("s.toml", both).run("sensor check s.toml").2,
        &["mode 1: lanes", "mode 2: lanes"],
    );
}

#[test]
fn each_error_in_a_key_of_version_2_is_named() {
    let (folder, good) = (Folder::new("sensor-errors-2"), fixture("made-up.toml"));
    let banded = |bands: &str| format!("[gain]\nbands = [{bands}]");
    #[rustfmt::skip]
    let cases = [
        ("version = 2", "version = 1".into(), "needs version = 2"),
        ("margin = 4, step = 2", "margin = 4, step = 0".into(), "from 1 to 64"),
        ("frame_length = 1000", "frame_length = 1001".into(), "step"),
        ("line_length = 800", "fps = 30".into(), "line_length"),
        ("free_running = [[0x0040, 0]]", String::new(), "free_running"),
        ("default = 32", "default = 256".into(), "default"),
        ("default = 1", "default = 2".into(), "default"),
        ("\"Drive Strength\"", "\"Black Level\"".into(), "is that of another control"),
        ("min_frame_length = 500", "short_margin = 500".into(), "short_register"),
        ("lanes = 1", "lanse = 1".into(), "unknown field `lanse`"),
        ("[gain]", banded("{ from = 2000, rows = [[0x70, 1]] }"), "must start at the lowest code"),
        ("[gain]", banded("{ from = 0, rows = [[0x70, 1]] }, { from = 3000, rows = [[0x71, 1]] }"), "the same whole registers"),
    ];
    for (old, new, cause) in cases {
        assert_eq!(good.matches(old).count(), 1, "{old}");
        folder
            .put("s.toml", good.replace(old, &new))
            .refuses("sensor check s.toml", cause);
    }
    // Once released, a firmware file has to stay readable as it is.
    folder.put("s.toml", good).ok("sensor build s.toml");
    let read = |path| fs::read(path).unwrap();
    assert_eq!(
        read(folder.0.join("camera.sen")),
        read(format!("{FIXTURES}/sensors/made-up-2.sen").into())
    );
}

#[test]
fn build_keeps_an_overlay_that_was_edited() {
    let folder = Folder::new("sensor-build");
    folder.put("s.toml", fixture("every-key.toml"));
    folder.ok("sensor build s.toml --lanes 1 --label i2c0=i2c7");
    let parts = [
        "&i2c7 {",
        "camera@21",
        "firmware-name = \"made-up.sen\";",
        "at 24 MHz",
        "data-lanes = <1>;",
        "<200000000>",
    ];
    has_all(&folder.get("made-up.dtso"), &parts);
    folder.put("made-up.dtso", "mine");
    has_all(&folder.run("sensor build s.toml").2, &["is kept"]);
    assert_eq!(folder.get("made-up.dtso"), "mine");
    folder.ok("sensor build s.toml --force");
    has_all(
        &folder.get("made-up.dtso"),
        &["data-lanes = <1 2>;", "at 27 MHz"],
    );
    folder.refuses(
        "sensor build s.toml --lanes 4",
        "no mode has that many lanes",
    );

    let cfg = format!("cfg to-dts {FIXTURES}/cfg/two-sensors.cfg --pins global --sensor s.toml");
    assert_eq!(folder.ok(&cfg).matches("ctl-sen,described").count(), 2);
}

#[test]
fn a_firmware_file_of_version_1_is_read_whole_or_not_at_all() {
    let file = fs::read(format!("{FIXTURES}/sensors/every-key-1.sen")).unwrap();
    let read = CheckedFile::check(&file, &mut |fault| panic!("{fault}")).unwrap();
    let sizes = Vec::from_iter(read.modes().map(|mode| mode.size));
    assert_eq!(
        (read.chip.name.as_str(), &sizes[..]),
        ("made-up", &[[1280, 960], [640, 480]][..])
    );
    assert_eq!(
        read.chip
            .exposure
            .unwrap()
            .encode(read.chip.shutter(100, 1000)),
        Some(901 << 3)
    );
    assert_eq!(checksum(b"123456789"), 0xcbf4_3926);

    for at in 0..file.len() {
        let mut damaged = file.clone();
        damaged[at] ^= 0x10;
        let mut cut = file[..at.max(12)].to_vec();
        let sum = checksum(&cut[12..]).to_le_bytes();
        cut[8..12].copy_from_slice(&sum);
        assert!(
            [damaged, cut]
                .iter()
                .all(|it| CheckedFile::check(it, &mut drop).is_none()),
            "{at}"
        );
    }
}

#[test]
fn a_description_of_version_1_gives_the_released_firmware_file() {
    let folder = Folder::new("sensor-released");
    for (source, built) in [("every-key", "made-up"), ("os05a10", "os05a10")] {
        folder.ok(&format!("sensor build {FIXTURES}/sensors/{source}.toml"));
        let released = fs::read(format!("{FIXTURES}/sensors/{source}-1.sen")).unwrap();
        assert!(
            fs::read(folder.0.join(format!("{built}.sen"))).unwrap() == released,
            "{source}"
        );
    }
}

#[test]
fn a_camera_with_its_own_exposure_needs_no_line_timing() {
    let folder = Folder::new("sensor-yuv");
    let (code, report, warnings) =
        folder.run(&format!("sensor check {FIXTURES}/sensors/isx031.toml"));
    assert_eq!((code, &*warnings), (0, ""));
    has_all(
        &report,
        &[
            "mode 1: 1920x1536 UYVY8 at 25.00 frames a second",
            "link: 1180 Mbit/s",
        ],
    );
}

#[test]
fn every_known_sensor_gives_a_description_with_its_controls() {
    let folder = Folder::new("sensor-known");
    #[rustfmt::skip]
    let known = [
        ("imx219", 0x10, 10.67), ("imx290", 0x1a, 31.62), ("imx335", 0x1a, 31.62), ("imx415", 0x1a, 31.62),
        ("ov5647", 0x36, 63.94), ("sc2336", 0x30, 32.0), ("gc2053", 0x37, 110.52), ("gc4653", 0x29, 75.83),
        ("ar0234", 0x10, 16.0),
    ];
    for (name, address, most) in known {
        folder.put("t.c", "struct reg mode_640x480[] = { {0x12, 0x34} };");
        folder.put(
            "s.toml",
            filled(&folder.ok(&format!("sensor new t.c --like {name}"))),
        );
        let report = folder.json("sensor check s.toml");
        assert_eq!(
            (&report["address"], &report["warnings"]),
            (&json!(address), &json!([])),
            "{name}: {report}"
        );
        assert!(
            (report["gains"][0]["factors"][1].as_f64().unwrap() - most).abs() < 0.01,
            "{name}"
        );
        let is_published = name.starts_with("imx") || name == "ov5647";
        let start = if is_published {
            "has a helper for "
        } else {
            "HELPER("
        };
        has_all(
            &folder.ok("sensor helper s.toml"),
            &[&format!("{start}\"{name}\"")],
        );
    }
    has_all(
        &folder.run("sensor new t.c --like imx0").2,
        &["it is one of ar0234, gc2053"],
    );
}

#[test]
fn a_draft_takes_what_the_tables_show_and_marks_the_rest() {
    let folder = Folder::new("sensor-draft");
    folder.put(
        "t.c",
        "struct reg global_regs[] = { {0x3000, 0x01}, {0x3030, 0x65}, {0x3031, 0x04}, {0x3032, 0x00} };
         struct reg mode_800x600[] = { {0x3018, 0x04}, {0x3000, 0x00}, {0x3002, 0x00} };
         struct reg mode_320x240[] = { {0x3031, 0x02} };
         struct reg broken[] = { {0x3018, UNKNOWN} };",
    );
    let (_, draft, warnings) = folder.run("sensor new t.c --like imx335");
    has_all(
        &warnings,
        &[
            "t.c:4: the table broken is left out",
            "no mode loads the table global_regs",
            "format is still unknown",
        ],
    );
    has_all(
        &draft,
        &[
            "size = [800, 600]  # a guess",
            "setup = [\"mode_800x600\"]\nstart = [[0x3000, 0x00], [0x3002, 0x00]]",
            "setup = [\"mode_320x240\"]\n\n",
            "mode_800x600 = [[0x3018, 0x04]]",
        ],
    );
    let draft = folder.ok("sensor new t.c --like imx335 --table global_regs --table mode_800x600");
    has_all(
        &draft,
        &["frame_length = 1125\nsetup = [\"global_regs\", \"mode_800x600\"]"],
    );
    folder
        .put("s.toml", filled(&draft))
        .ok("sensor check s.toml");
    has_all(
        &folder.ok("sensor new t.c"),
        &["address = \"?\"", "frame_length = \"?\""],
    );
    folder.refuses("sensor new t.c --table broken", "t.c:4: ");
}

#[test]
fn a_vendors_names_stay_text() {
    let folder = Folder::new("sensor-names");
    folder.put(
        "a\"b.ini",
        "[x\" = 1 # 640x480]\nREG= 0x3012, 0x0123\nBITFIELD= 0x301A, 0x0004, 1\n",
    );
    let draft = folder.ok("sensor new a\"b.ini --address 0x10");
    has_all(
        &draft,
        &[
            "name = \"a_b\"",
            "widths = [16, 16]",
            "[0x3012, 0x0123], { register = 0x301a, mask = 0x0004, value = 0x0004 }",
        ],
    );
    folder
        .put("s.toml", filled(&draft))
        .ok("sensor check s.toml");
}

#[test]
fn the_patch_for_libcamera_has_the_helpers_of_both_chips() {
    let folder = Folder::new("sensor-helper");
    let patch =
        fs::read_to_string(format!("{FIXTURES}/../../libcamera/sensor-helpers.patch")).unwrap();
    let added = Vec::from_iter(patch.lines().filter_map(|line| line.strip_prefix('+'))).join("\n");
    for (name, law) in [
        ("os05a10", "Linear{ 1, 0, 0, 128 }"),
        ("imx317", "Linear{ 0, 2048, -1, 2048 }"),
    ] {
        let helper = folder.ok(&format!("sensor helper {FIXTURES}/sensors/{name}.toml"));
        has_all(&helper, &[law]);
        has_all(&added, &[&helper]);
    }
    let helper = folder.ok(&format!("sensor helper {FIXTURES}/sensors/every-key.toml"));
    has_all(
        &helper,
        &[
            "class CameraSensorHelperMade_up ",
            "blackLevel_ = 2688;",
            "expGainDb(0.5)",
        ],
    );
}
