// SPDX-License-Identifier: GPL-2.0

//! `senctl` loses no file, reports what it cannot write, and refuses large inputs in time.

mod folder;

use std::{fs, os::unix::fs::PermissionsExt, process::Command};

use folder::{has_all, Folder};

const CAMERA: &str = r#"version = 1
name = "camera"
address = 0x36
widths = [16, 8]
id = { register = 0x300a, values = [0x53] }
power = { clock = 24_000_000 }
stream = { start = [[0x0100, 0x01]], stop = [[0x0100, 0x00]] }
[[mode]]
size = [1280, 720]
format = "BGGR10"
lanes = 2
link_frequency = 360_000_000
fps = 60
frame_length = 750
setup = ["common"]
[tables]
"#;

/// Returns a folder with a description whose firmware file is larger than 1 KiB.
fn built(name: &str) -> Folder {
    let rows = (0..900).map(|row| format!("[{}, {}], ", 0x3000 + 2 * row, row % 251));
    let folder = Folder::new(&format!("files-{name}"));
    folder.put(
        "camera.toml",
        format!("{CAMERA}common = [{}]\n", String::from_iter(rows)),
    );
    folder.ok("sensor build camera.toml");
    folder
}

/// Runs a line of the shell, in which `$0` is senctl. Returns the exit code and the messages.
fn shell(folder: &Folder, line: &str) -> (Option<i32>, String) {
    let mut command = Command::new("bash");
    let command = command.args(["-c", line, env!("CARGO_BIN_EXE_senctl")]);
    let output = command.current_dir(&folder.0).output().unwrap();
    (
        output.status.code(),
        String::from_utf8_lossy(&output.stderr).into(),
    )
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let folder = built("full");
    let firmware = || fs::read(folder.0.join("camera.sen")).unwrap();
    let good = firmware();
    let (code, said) = shell(
        &folder,
        "trap '' XFSZ; ulimit -f 1; $0 sensor build camera.toml",
    );
    assert_eq!(code, Some(1));
    has_all(&said, &["cannot write ./camera.sen: File too large"]);
    assert_eq!(firmware(), good);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[test]
fn a_file_keeps_its_mode_and_a_link_its_target() {
    let folder = built("link");
    let line = "echo old >real; chmod 640 real; ln -sf real camera.sen; umask 022; rm camera.dtso";
    assert_eq!(
        shell(&folder, &format!("{line}; $0 sensor build camera.toml")).0,
        Some(0)
    );
    let file = |name| fs::symlink_metadata(folder.0.join(name)).unwrap();
    assert!(file("camera.sen").is_symlink() && file("real").len() > 1024);
    assert_eq!(
        ["real", "camera.dtso"].map(|name| file(name).permissions().mode() & 0o777),
        [0o640, 0o644]
    );
}

#[test]
fn the_input_is_never_the_output() {
    let folder = Folder::new("files-input");
    let script = "0x6c,0x3820,0x00,0x1608\n0x6c,0x0100,0x01,0x1608\n";
    folder.put("camera-start.txt", script).refuses(
        "script import camera-start.txt --size 64x48 --fps 9 --bus-code 0x3007 --force",
        "is the file that was read",
    );
    assert_eq!(folder.get("camera-start.txt"), script);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
}

#[test]
fn another_sensors_firmware_file_needs_force() {
    let folder = built("other");
    let first = folder.get("camera.toml");
    let corrected = first.replace("values = [0x53]", "values = [0x54]");
    folder
        .put("camera.toml", corrected)
        .ok("sensor build camera.toml");
    folder.put("other.toml", first.replace("[1280, 720]", "[640, 480]"));
    folder.refuses("sensor build other.toml", "camera.sen is another sensor's");
    folder.ok("sensor build other.toml --force");
}

#[test]
fn output_that_is_lost_is_reported() {
    let (code, said) = shell(&built("lost"), "$0 sensor check camera.toml >/dev/full");
    assert_eq!(code, Some(1));
    has_all(&said, &["cannot write the output: No space left"]);
}

#[test]
fn a_path_need_not_be_utf_8() {
    let line = r"$0 sensor build camera.toml -o $'\xff' && test -s $'\xff'/camera.sen";
    assert_eq!(shell(&built("bytes"), line).0, Some(0));
}

#[test]
fn a_large_input_is_read_or_refused_in_500_mb() {
    let folder = Folder::new("files-large");
    let presets = String::from_iter((0..198).map(|n| format!("[m{n}_64x64]\nLOAD= big\n")));
    let array = |count| {
        format!(
            "u8 blob[] = {{{}}};\nstruct reg t[] = {{{{0x3000, 1}}}};",
            "1,".repeat(count)
        )
    };
    let words = format!(
        "A=\"{}\"\ni2cset -y 1 0x36 1 1\necho {}\n{}",
        "a ".repeat(2000),
        "$A ".repeat(100_000),
        "echo $A\n".repeat(5000)
    );
    let table = format!(
        "{CAMERA}common = []\n{} = [{}]",
        "n".repeat(20_000),
        "[1,1],".repeat(80_000)
    );
    for (command, text, message) in [
        ("sensor check", table, ""),
        ("script check --address 0x36", array(2_096_000), "tokens"),
        ("script check --address 0x36", array(490_000), ""),
        (
            "script check",
            format!("int t[] = {{}}; {}", "{".repeat(4_000_000)),
            "error: f",
        ),
        (
            "script check",
            format!("t = {}{}", "[".repeat(2_096_000), "]".repeat(2_096_000)),
            "error: f",
        ),
        ("script check", words, "variables expand"),
        (
            "sensor new --address 0x36",
            format!("[big]\n{}{presets}", "REG= 0x3000, 0x0001\n".repeat(99_000)),
            "over 200000 rows",
        ),
    ] {
        let (code, said) = shell(
            folder.put("f", text),
            &format!("ulimit -d 500000; $0 {command} f"),
        );
        assert!(
            matches!(code, Some(0 | 1)) && said.contains(message),
            "{command}: {code:?}: {said:.200}"
        );
    }
}
