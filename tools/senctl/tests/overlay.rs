// SPDX-License-Identifier: GPL-2.0

//! `senctl overlay`. The test `build/device-trees` applies its overlays to the mainline boards'
//! trees.

mod folder;

use std::process::Command;

use folder::{has_all, Folder, FIXTURES};
use serde_json::json;

#[test]
fn dtc_alone_compiles_each_chip_on_each_board() {
    let folder = Folder::new("overlay-all");
    let boards =
        "pi-os-4 pi-os-5 rockchip-rock-5b raspberry-pi-4 raspberry-pi-5 rock-5b-plus beagleplay";
    let described = format!("{FIXTURES}/sensors/made-up.toml");
    for board in boards.split(' ') {
        for chip in [
            "os05a10",
            "IMX317",
            "lt7911uxe",
            "max96712",
            "os05a10 --gmsl 3",
            &described,
        ] {
            folder.put(
                "o.dtso",
                folder.ok(&format!("overlay --board {board} {chip}")),
            );
            let dtc = Command::new("dtc")
                .args(["-@", "-o", "o.dtbo", "o.dtso"])
                .current_dir(&folder.0)
                .output()
                .unwrap();
            assert!(
                dtc.status.success(),
                "{board} {chip}: {}",
                String::from_utf8_lossy(&dtc.stderr)
            );
        }
    }
}

#[test]
fn an_overlay_fits_the_chip_to_the_connector() {
    let folder = Folder::new("overlay-fit");
    let pi_5 = folder.json("overlay --board pi-os-5 imx317 --libcamera");
    assert_eq!(
        pi_5["labels"],
        json!([
            "cam0_clk",
            "cam0_reg",
            "csi0",
            "i2c0if",
            "i2c0mux",
            "i2c_csi_dsi0"
        ])
    );
    has_all(
        pi_5["dts"].as_str().unwrap(),
        &[
            "camera@1a",
            "vana-supply = <&cam0_reg>",
            "<1 2 3 4>",
            "<360000000 720000000>",
            "present-as",
        ],
    );

    let (_, pi_4, warning) = folder.run("overlay --board pi-os-4 os05a10 --address 0x10");
    has_all(
        &pi_4,
        &[
            "camera@10",
            "data-lanes = <1 2>;",
            "64 <544000000>",
            "&csi1 {",
        ],
    );
    has_all(
        &warning,
        &["544 MHz, and the receiver is rated for 500 MHz"],
    );

    let narrow = folder.ok(&format!(
        "overlay --board rockchip-rock-5b --lanes 1 {FIXTURES}/sensors/made-up.toml"
    ));
    has_all(
        &narrow,
        &[
            "\"camera.sen\"",
            "data-lanes = <1>;",
            "64 <200000000>",
            "<&cru 258>",
        ],
    );
}

#[test]
fn what_does_not_fit_is_refused() {
    let folder = Folder::new("overlay-refusals");
    for (options, cause) in [
        ("pi-os-4 os05a10 --lanes 4", "only 2 lanes"),
        ("pi-os-5 os05a10 --lanes 3", "needs 2 or 4 lanes"),
        ("pi-os-5 os05a10 --connector 2", "the connectors 0 and 1"),
        (
            "pi-os-5 imx219",
            "one of lt7911uxe, max96712, os05a10, imx317,",
        ),
        ("pi-os-5 lt7911uxe --gmsl 2", "are for a sensor"),
        ("pi-os-5 absent.toml", "absent.toml"),
    ] {
        folder.refuses(&format!("overlay --board {options}"), cause);
    }
}
