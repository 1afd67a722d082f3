// SPDX-License-Identifier: GPL-2.0

//! The commands that need no camera, as a user runs them.

mod folder;

use std::{env, fs};

use folder::{has_all, Folder, FIXTURES};
use serde_json::{json, Value};

fn two_cameras() -> String {
    fs::read_to_string(format!("{FIXTURES}/board/two-isx031.txt")).unwrap()
}

fn sensor_cfg(pin: &str) -> String {
    format!("[POWER]\nid_0_rst_pin = {pin}\nid_0_rst_time = 2\n[I2C]\nid_0_i2c_id = 1\nid_0_i2c_addr = 0x36\n")
}

#[test]
fn exit_codes_tell_usage_from_errors() {
    let folder = Folder::new("codes");
    assert_eq!(folder.run("cfg frobnicate").0, 2);
    assert_eq!(folder.run("script run a.txt").0, 2);
    folder.refuses("cfg check absent.cfg", "absent.cfg: No such file");
    folder.refuses("script check /dev/zero", "/dev/zero: ");
    has_all(&folder.ok("completions bash"), &["to-dts", "--dry-run"]);
}

#[test]
fn every_command_has_a_manual_page() {
    let folder = Folder::new("manual");
    folder.ok("manual .");
    has_all(
        &folder.get("senctl.1"),
        &[r"senctl\-doctor(1)", "bad usage"],
    );
    has_all(&folder.get("senctl-script-run.1"), &[r"\-\-dry\-run"]);
    folder.refuses("manual absent", "cannot write absent/senctl");
}

#[test]
fn a_cfg_file_is_listed_and_its_faults_have_lines() {
    let folder = Folder::new("cfg");
    folder.put("a.cfg", sensor_cfg("0xFFFFFFFF") + "colour = 1\n");
    let report = folder.json("cfg check a.cfg");
    assert_eq!(
        report["ids"],
        json!({"0": {"i2c_addr": 54, "i2c_id": 1, "rst_pin": null, "rst_time": 2}})
    );
    assert_eq!(report["warnings"][0]["line"], 7);
    has_all(
        &folder.ok("cfg check a.cfg"),
        &["id_0_i2c_addr = 0x36\n", "id_0_rst_pin = none\n"],
    );

    folder.put("b.cfg", sensor_cfg("four"));
    folder.refuses("cfg check b.cfg", "b.cfg:2: ");
    assert_eq!(folder.json("cfg check b.cfg")["error"]["line"], 2);
}

#[test]
fn an_ambiguous_pin_is_asked_about() {
    let folder = Folder::new("pins");
    let convert = "cfg to-dts a.cfg --sensor os05a10";
    folder
        .put("a.cfg", sensor_cfg("4"))
        .refuses(convert, "S_GPIO 4 or C_GPIO 4");
    has_all(
        &folder.ok(&format!("{convert} --pins s-bank")),
        &["<&gpio_s 4 1>", "&i2c1 {", "reset-assert-us = <2000>"],
    );
    has_all(
        &folder.ok(&format!("{convert} --pins global")),
        &["<&gpio_c 4 1>"],
    );

    folder.put("a.cfg", sensor_cfg("0x44"));
    has_all(
        &folder.ok(&format!("{convert} --label gpio_s=gpio4")),
        &["<&gpio4 4 1>"],
    );
    folder.refuses(&format!("{convert} --pins s-bank"), "beyond the S bank");
    folder.refuses(
        &format!("{convert} --label gpio_x=gpio4"),
        "no label gpio_x",
    );
    folder
        .put("a.cfg", sensor_cfg("0xe0"))
        .refuses(convert, "no known bank");
    folder
        .put("a.cfg", "[DIRECTION]\nid_0_flip = 1")
        .refuses(convert, "needs id_0_i2c_id");
}

#[test]
fn a_script_reads_the_same_from_windows_and_from_a_spreadsheet() {
    let folder = Folder::new("styles");
    let plain = folder
        .put("a.txt", two_cameras())
        .ok("script explain a.txt");
    let pasted = format!(
        "\u{feff}{}",
        two_cameras().replace(",0x", "\t0x").replace('\n', "\r\n")
    );
    let utf16: Vec<u8> = pasted.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(folder.put("a.txt", utf16).ok("script explain a.txt"), plain);
    has_all(
        &folder.run("script check a.txt").2,
        &["use 'senctl script convert'"],
    );
    folder.put("b.txt", folder.ok("script convert a.txt"));
    assert_eq!(
        folder.json("script check b.txt"),
        json!({"writes": 28, "delays": 1, "total_delay_ms": 100})
    );
}

#[test]
fn a_cfg_file_in_any_encoding_converts_to_one_that_the_module_reads() {
    let (folder, text) = (
        Folder::new("encodings"),
        "[PRESET]\nid_0_expt_time = 5000 # 一\n",
    );
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    let big5 = b"[PRESET]\nid_0_expt_time\xa1\x40= 5000 # \xa4\x40\n";
    for (bytes, option, cause) in [
        (utf16(text), "utf-16be", "NUL"),
        (big5.into(), "big5", "not UTF-8"),
    ] {
        folder
            .put("a.cfg", bytes)
            .refuses("cfg convert a.cfg", cause);
        assert_eq!(
            folder.ok(&format!("cfg convert a.cfg --encoding {option}")),
            text
        );
    }
    folder.put("a.cfg", utf16(&format!("\u{feff}{text}")));
    assert_eq!(folder.ok("cfg convert a.cfg"), text);
    let (code, out, warnings) = folder.run("cfg check a.cfg");
    assert_eq!((code, &*out), (0, "id_0_expt_time = 5000\n"));
    has_all(
        &warnings,
        &["the module would refuse this", "senctl cfg convert"],
    );
}

#[test]
fn a_script_is_explained() {
    let folder = Folder::new("explain");
    let text = folder
        .put("a.txt", two_cameras())
        .ok("script explain a.txt");
    has_all(
        &text,
        &[
            "pipe 0 takes stream 2 of link A, pipe 1 takes stream 2 of link C",
            "serializer (A, C): GPIO 8 follows the link",
            "port B: D-PHY, 4 lanes of 1500 Mb/s\n  VC 0: YUV422 from link C, VC 0",
            "frame sync: internal, 25.000 Hz, GPIO ID 8",
        ],
    );
    let warnings = &folder.json("script explain a.txt")["warnings"];
    assert_eq!(warnings.as_array().unwrap().len(), 1);
    has_all(
        warnings[0]["cause"].as_str().unwrap(),
        &["camera C is never set up"],
    );
}

#[test]
fn each_mistake_has_its_warning() {
    let folder = Folder::new("mistakes");
    let good = two_cameras().replace("0x0003,0xfe", "0x0003,0xaa");
    assert_eq!(folder.warnings(&good), "");
    for (row, warning) in [
        (
            "0x52,0x040b,0x00",
            "w.txt:40: the CSI-2 output is switched off",
        ),
        ("0x52,0x090b,0x05", "link A's frame start and end"),
        ("0x52,0x096d,0x15", "links A and C are both VC 0 of port A"),
        ("0x52,0x092d,0x00", "no lanes in 2x4 mode"),
        ("0x52,0x0418,0x34", "2000 Mb/s without the initial deskew"),
        ("0x52,0x04a5,0x00", "started before its period"),
        ("0x80,0x0383,0x80", "serializer A is in tunnel mode"),
        (
            "0x52,0x0474,0x09",
            "may be for a deserializer with one or two links",
        ),
        (
            "0x52,0x0474,0x09,0x1608\n0x52,0x0010,0x23",
            "fits another chip",
        ),
        (
            "0x52,0x0003,0xff,0x1608\n0x34,0x8a01,0x80",
            "w.txt:41: no link is open",
        ),
    ] {
        has_all(
            &folder.warnings(&format!("{good}{row},0x1608\n")),
            &[warning],
        );
    }
    has_all(
        &folder.warnings("0x34,0x0100,0x01,0x1608"),
        &["no row goes to a MAX96712"],
    );
}

#[test]
fn an_import_keeps_the_sensor_s_rows_and_their_delays() {
    let folder = Folder::new("import");
    let rows = [
        "0x6c,0x0103,0x01,0x1608",
        "0x00,0x0000,0x0100,0x1616",
        "0x20,0x0001,0x01,0x1608",
        "0x00,0x0000,0x09,0x1608",
        "0x6c,0x0100,0x01,0x1608",
        "0x00,0x0000,0x05,0x1608",
    ];
    folder.put("a.txt", rows.join("\n"));
    let import = "script import a.txt --size 640x480 --fps 30";
    folder.refuses(import, "--sensor, from 0x20, 0x6c");
    folder.refuses(&format!("{import} --sensor 0x6c"), "give --bus-code");
    folder.refuses(&format!("{import} --sensor 0x20"), "--stream-register");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);

    let import = format!("{import} --sensor 0x6c --bus-code 0x3007");
    folder.ok(&import);
    assert_eq!(folder.get("camera-setup.txt"), rows[..2].join("\n") + "\n");
    assert_eq!(folder.get("camera-start.txt"), rows[4..].join("\n") + "\n");
    assert_eq!(
        folder.get("camera-stop.txt"),
        "0x6c,0x0100,0x00,0x1608\n0x00,0x0000,0x05,0x1608\n"
    );
    has_all(
        &folder.get("camera.dtso"),
        &["reg = <0x36>", "bus-code = <0x3007>", "fps-x100 = <3000>"],
    );
    folder.refuses(&import, "exists: use --force");
}

#[test]
fn an_import_describes_the_deserializer() {
    let folder = Folder::new("import-gmsl");
    folder
        .put("a.txt", two_cameras())
        .ok("script import a.txt --size 1920x1536");
    has_all(
        &folder.get("camera.dtso"),
        &[
            "i2c@2 {",
            "maxim,default-output = <5>",
            "<750000000>",
            "maxim,fsync-tx-id = <8>",
            "maxim,fsync-pin = <8>",
            "bus-code = <0x200f>",
            "fps-x100 = <2500>",
        ],
    );
}

#[test]
fn a_saved_trace_shows_what_was_superseded_and_what_was_split() {
    let folder = Folder::new("timeline");
    let request = |exposure, gain| {
        format!("request: device=a exposure=9 exposure_delay=2 exposure_writes={{{exposure}}} gain=9 gain_delay=1 gain_writes={{{gain}}}")
    };
    let events = [
        "vd: device=a frame=7".into(),
        request("0x101", ""),
        request("0x102", "0x201"),
        "batch: device=a frame=7 error=-6 writes={0x102,0x201}".into(),
        "batch: device=a frame=8 error=0 writes={0x102,0x201}".into(),
    ];
    let lines = Vec::from_iter(
        (1..)
            .zip(events)
            .map(|(time, event)| format!(" sh-1 [000] ..... 0.0{time}: ctl_sen_{event}\n")),
    );
    let saved = format!("\u{feff}{}", lines.concat().replace('\n', "\r"));
    folder.put(
        "trace",
        Vec::from_iter(saved.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    has_all(
        &folder.ok("timeline --from trace"),
        &["1 frames, 2 changes, 1 with exposure and gain due apart"],
    );
    has_all(&folder.get("timeline.svg"), &["class=\"split\"", "failed"]);
    let requests = &folder.json("timeline --from trace")["cameras"]["a"]["requests"];
    assert_eq!(requests[0]["exposure"]["sent"], Value::Null);
    assert_eq!(
        requests[1]["exposure"],
        json!({"value": 9, "sent": 0.05, "due_frame": 10})
    );

    folder
        .put("trace", lines.concat().replace("frame=8", "frame=?"))
        .refuses("timeline --from trace", "trace:5: frame");
}

#[test]
#[ignore = "needs SAMPLES"]
fn real_files_get_their_verdicts() {
    let (folder, samples) = (Folder::new("samples"), env::var("SAMPLES").unwrap());
    let (_, text, warnings) = folder.run(&format!(
        "script explain {samples}/scripts/max96712-isx031.txt"
    ));
    has_all(
        &text,
        &[
            "VC 0: YUV422 from link A",
            "VC 0: YUV422 from link C",
            "25.000 Hz",
            "output: on",
        ],
    );
    has_all(&warnings, &["camera C is never set up"]);
    assert!(!text.contains("not known") && !warnings.contains("one or two links"));
    assert_eq!(
        folder.ok(&format!(
            "script check {samples}/scripts/max96712-isx031.txt"
        )),
        "130 writes, 14 delays, 911 ms of delay\n"
    );
    folder.ok(&format!(
        "script import {samples}/scripts/max96712-isx031.txt --size 1920x1536"
    ));
    let rows = folder.get("camera-setup.txt") + &folder.get("camera-start.txt");
    assert_eq!(rows.matches("0x34,0x").count(), 37);

    let warnings = folder
        .run(&format!("script explain {samples}/scripts/wrong-chip.txt"))
        .2;
    has_all(&warnings, &["output is switched off", "fits another chip"]);

    for name in [
        "sen_os05a10",
        "sen_os05a10_dual",
        "sen_gc4653_slave",
        "application-note",
    ] {
        let pins = if name.starts_with("sen") {
            ""
        } else {
            " --pins s-bank"
        };
        has_all(
            &folder.ok(&format!(
                "cfg to-dts {samples}/cfg/{name}.cfg --sensor os05a10{pins}"
            )),
            &["<&gpio_s 4 1>"],
        );
    }
}

#[test]
fn a_device_s_name_stays_text_in_a_timeline() {
    let folder = Folder::new("timeline-text");
    let event =
        |n| format!(" a-1 [000] ..... 1.{n}00000: ctl_sen_vd: device=<&]]>\x01 frame={n}\n");
    folder.put("trace", event(1) + &event(2));
    folder.ok("timeline --from trace -o t.svg");
    has_all(&folder.get("t.svg"), &["&lt;&amp;]]&gt;\u{fffd}"]);
}

#[test]
fn a_report_needs_no_module_but_a_good_path() {
    let folder = Folder::new("report");
    let (code, out, _) = folder.run("doctor --report");
    assert_eq!(code, 1);
    has_all(&out, &["is not loaded", "is in ctl_sen-report.txt"]);
    let report = folder.get("ctl_sen-report.txt");
    assert!(report.starts_with("ctl_sen report, format 1\n"));
    has_all(&report, &["==== drivers ====\n(cannot be read: /proc/"]);

    assert_eq!(folder.json("doctor --report a.txt")["report"], "a.txt");
    folder.refuses("doctor --report .", "cannot write .: ");
    folder.refuses("doctor --report /dev/full", "No space left");
    assert_eq!(folder.run("doctor --report 0-0036").0, 2);
}
