// SPDX-License-Identifier: GPL-2.0

//! `script import` and `explain` for sensors and boards that are unlike the simulated ones.

mod folder;

use folder::{has_all, Folder};

const IMPORT: &str = "script import f --size 64x48 --fps 9 --bus-code 0x3007 --force";

/// Routes links A and B, each as its own channel.
const ROUTES: &str = "52 0006 f3, 52 090b 01, 52 090d 2b, 52 090e 2b, 52 092d 01, \
                      52 094b 01, 52 094d 2b, 52 094e 6b, 52 096d 01";

/// Spells out rows of a device, a register and a value, where device 00 waits.
fn script(rows: &str) -> String {
    String::from_iter(rows.split(", ").map(|row| {
        let fields = Vec::from_iter(row.split(' '));
        let access = if fields[2].len() == 4 { "1616" } else { "1608" };
        format!("0x{},0x{access}\n", fields.join(",0x"))
    }))
}

fn holding(name: &str, rows: &str) -> Folder {
    let folder = Folder::new(&format!("import-{name}"));
    folder.put("f", script(rows));
    folder
}

#[test]
fn a_standby_of_one_is_kept() {
    let folder = holding(
        "sony",
        "34 3000 01, 34 3020 05, 34 3000 00, 00 0000 14, 34 3002 00",
    );
    let import = format!("{IMPORT} --stream-register 0x3000 --lanes 2");
    folder.ok(&import);
    assert_eq!(
        folder.get("camera-setup.txt"),
        script("34 3000 01, 34 3020 05")
    );
    assert_eq!(
        folder.get("camera-start.txt"),
        script("34 3000 00, 00 0000 14, 34 3002 00")
    );
    assert_eq!(
        folder.get("camera-stop.txt"),
        script("34 3000 01, 00 0000 14")
    );
    let overlay = folder.get("camera.dtso");
    assert_eq!(overlay.matches("data-lanes = <1 2>;").count(), 2);
    has_all(&overlay, &["/* clocks = "]);

    folder.put("f", script("34 3020 05, 34 3000 00"));
    folder.refuses(&import, "give --stop-value");
    folder.ok(&format!("{import} --stop-value 1"));
    assert_eq!(folder.get("camera-stop.txt"), script("34 3000 01"));
}

#[test]
fn a_stop_keeps_the_register_s_other_bits() {
    let folder = holding("onsemi", "30 301a 1001, 30 301a 10d8, 30 301a 10dc");
    let import = format!("{IMPORT} --stream-register 0x301a");
    folder.ok(&import);
    assert_eq!(folder.get("camera-stop.txt"), script("30 301a 10d8"));

    folder.put("f", script("30 301a 1001, 30 301a 10dc"));
    folder.refuses(&import, "give --stop-value");
    folder
        .put("f", "version 2\nupdate 0x30,0x301a,0x04,0x1616,0x04")
        .ok(&import);
    assert_eq!(
        folder.get("camera-stop.txt"),
        "version 2\nupdate 0x30,0x301a,0x00,0x1616,0x04\n"
    );
}

#[test]
fn the_user_says_what_is_the_sensor() {
    let folder = holding("addresses", "52 0100 01");
    folder.refuses(IMPORT, "0x52 was taken for a deserializer; --sensor");
    folder.ok(&format!("{IMPORT} --sensor 0x52"));
    has_all(&folder.get("camera.dtso"), &["camera@29"]);

    folder.put("f", script(&format!("{ROUTES}, c4 0100 01")));
    folder.refuses(IMPORT, "0xc4 was taken for a serializer");
    folder.ok(&format!("{IMPORT} --sensor 0xc4"));
    assert_eq!(folder.get("camera.dtso").matches("camera@62").count(), 2);
}

#[test]
fn each_camera_gets_its_own_rows_address_clock_and_reset() {
    let camera = |link, moved, alias| {
        format!(
            "52 0006 {link}, c0 0000 {moved}, {moved} 0044 {alias}, {moved} 0045 20, \
             {moved} 03f0 61, {moved} 0003 07, {moved} 0006 20, {moved} 02c1 80, 00 0000 09, \
             {moved} 02c1 90"
        )
    };
    let (a, b) = (camera("f1", "a2", "24"), camera("f2", "a4", "26"));
    let sensors = "24 0101 00, 24 0100 01, 26 0101 03, 26 0100 01";
    let folder = holding("aliases", &format!("{a}, {b}, {ROUTES}, {sensors}"));
    for sensor in ["", " --sensor 0x26", " --sensor 0x20"] {
        folder.ok(&format!("{IMPORT}{sensor}"));
        assert_eq!(folder.get("camera-setup.txt"), script("20 0101 00"));
        assert_eq!(folder.get("camera-b-setup.txt"), script("20 0101 03"));
    }
    let overlay = folder.get("camera.dtso");
    has_all(
        overlay.split_once("i2c@1").unwrap().1,
        &[
            "serializer1: serializer@60",
            "#clock-cells = <0>;",
            "maxim,clock-pin = <2>;",
            "gpio-controller;",
            "camera@10",
            "\"camera-b-setup.txt\"",
            "\tclocks = <&serializer1>;",
            "assigned-clock-rates = <37125000>;",
            "reset-gpios = <&serializer1 1 1>;",
            "reset-assert-us = <9000>;",
        ],
    );
}

#[test]
fn cameras_at_one_address_are_told_apart_by_their_links() {
    let rows = "52 0006 f1, 20 0101 00, 20 0100 01, 52 0006 f2, 20 0101 03, 20 0100 01";
    let folder = holding("in-turn", &format!("{rows}, {ROUTES}"));
    folder.ok(IMPORT);
    assert_eq!(folder.get("camera-setup.txt"), script("20 0101 00"));
    assert_eq!(folder.get("camera-b-setup.txt"), script("20 0101 03"));

    folder.put("f", script(&format!("52 0006 f1, 20 0100 01, {ROUTES}")));
    has_all(&folder.run(IMPORT).2, &["sensor B, which gets those of A"]);
}

#[test]
fn a_serializer_that_has_moved_leaves_its_address() {
    let rows = "52 0006 f2, 80 0000 c0, 52 0006 f3, c0 0331 00, 80 0331 10, 80 0383 80, \
                52 04a5 01, 52 04a6 01, 52 04a0 00, 52 04a7 01, 20 0100 01";
    let folder = holding("moved", &format!("{rows}, {ROUTES}"));
    let (_, text, warnings) = folder.run("script explain f");
    has_all(
        &text,
        &[
            "serializer (B): 1 input lanes",
            "serializer (A): 2 input lanes",
        ],
    );
    has_all(
        &warnings,
        &[
            "f:6: serializer A is in tunnel",
            "f:9: frame sync is started",
        ],
    );
    assert!(!warnings.contains("serializer B"));

    folder.ok(IMPORT);
    let overlay = folder.get("camera.dtso");
    let (a, b) = overlay.split_once("i2c@1").unwrap();
    has_all(a, &["serializer@40", "data-lanes = <1 2>;"]);
    has_all(b, &["serializer@40", "data-lanes = <1>;"]);
}

#[test]
fn a_vendor_s_file_gives_its_size_rate_and_lanes() {
    let folder = Folder::new("import-facts");
    folder.put("f", "; Resolution: 648x488\n; CSI Lanes: 1\n20 0100 01\n");
    folder.refuses("script import f --bus-code 0x3007", "give --fps");
    folder.ok("script import f --bus-code 0x3007 --fps 9");
    has_all(
        &folder.get("camera.dtso"),
        &["size = <648 488>", "data-lanes = <1>;"],
    );
}

#[test]
fn doubling_at_one_end_of_a_link_is_pointed_out() {
    let warnings = |name: &str, rows: &str| {
        let link_a = "52 0006 f1, 52 090b 01, 52 090d 2b, 52 090e 2b, 52 092d 01";
        let folder = holding(name, &format!("{link_a}, {rows}"));
        folder.run("script explain f").2
    };
    has_all(
        &warnings("doubled", "80 0313 04"),
        &["link A doubles its 10-bit pixels"],
    );
    has_all(
        &warnings("halved", "52 0973 04"),
        &["takes 10-bit pixels apart, but link A does not"],
    );
    assert!(!warnings("both", "80 0313 04, 52 0973 04").contains("doubl"));
}

#[test]
fn rows_that_are_left_out_are_named() {
    let rows = "80 02be 90, 00 0000 64, 6c 3820 00, a0 0001 0f, 00 0000 14, 6c 0100 01";
    let folder = holding("omitted", &format!("{ROUTES}, {rows}"));
    let (code, _, said) = folder.run(&format!("{IMPORT} --sensor 0x6c"));
    assert_eq!(code, 0);
    has_all(
        &said,
        &[
            "the rows for a serializer's pin 0 are left out, with 100 ms of delay: line 10",
            "the rows for 0xa0 are left out, with 20 ms of delay: line 13",
        ],
    );
}

#[test]
fn a_camera_at_another_address_keeps_its_own_rows() {
    let rows = "52 0006 f1, 6c 3820 00, 6c 0100 01, a0 0000 01, 52 0006 f2, 20 3820 06, 20 0100 01";
    let folder = holding("unlike", &format!("{rows}, {ROUTES}"));
    folder.ok(&format!("{IMPORT} --sensor 0x6c"));
    assert_eq!(folder.get("camera-b-setup.txt"), script("20 3820 06"));
    has_all(&folder.get("camera.dtso"), &["camera@36", "camera@10"]);
}
