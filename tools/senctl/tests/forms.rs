// SPDX-License-Identifier: GPL-2.0

//! Each form of a vendor's file gives the right messages, or is refused at the right line.

mod folder;

use std::fs;

use folder::{has_all, Folder, FIXTURES};
use serde_json::json;

/// Holds the fixture `name` as `f`.
fn fixture(name: &str) -> Folder {
    let folder = Folder::new(&format!("forms-{name}"));
    folder.put(
        "f",
        fs::read(format!("{FIXTURES}/vendor/{name}.txt")).unwrap(),
    );
    folder
}

impl Folder {
    fn messages(&self, arguments: &str) -> String {
        let text = self.ok(&format!("script run --dry-run {arguments}"));
        let lines = text.lines().filter(|line| !line.starts_with("not sent"));
        let text = Vec::from_iter(lines).join(" | ").replace("write to ", "");
        text.replace("0x", "").replace(['[', ']', ','], "")
    }

    /// Checks the messages of `f`, the lines of its warnings, and that its conversion sends the same.
    #[track_caller]
    fn sends(&self, options: &str, messages: &str, warned: &[u64]) {
        let arguments = format!("f {options}");
        let arguments = arguments.trim();
        assert_eq!(self.messages(arguments), messages);
        let report = self.json(&format!("script check {arguments}"));
        let warnings = report["warnings"].as_array().into_iter().flatten();
        assert_eq!(
            Vec::from_iter(warnings.filter_map(|it| it["line"].as_u64())),
            warned
        );
        self.put("ours", self.ok(&format!("script convert {arguments}")));
        assert_eq!(self.messages("ours"), messages);
    }

    #[track_caller]
    fn rejects(&self, text: impl AsRef<[u8]>, options: &str, message: &str) {
        self.put("f", text)
            .refuses(format!("script check f {options}").trim(), message);
    }
}

#[test]
fn the_gmsl_gui() {
    let folder = fixture("gui-counted");
    folder.sends(
        "",
        "48: 13 45 6b | wait 30 ms | 28: 07 c4 | 48: 13 46 41 mask 4f",
        &[],
    );
    assert_eq!(
        folder.json("script check f"),
        json!({"writes": 3, "delays": 1, "total_delay_ms": 30})
    );
    folder.rejects(
        "0x04,0x90,0x1,0x2,0x3,\n0x04,0x90,0x1,0x2,\n",
        "",
        "f:2: the count is 4",
    );
    folder.rejects(
        "0x04,0x90,0x1,0x2,0x103,\n",
        "",
        "f:1: 0x103 is more than a byte",
    );

    let folder = fixture("gui-plain");
    folder.sends(
        "",
        "48: 13 45 6b | 48: 00 07 01 | 48: 03 46 08 mask 0c",
        &[],
    );
    folder.rejects("0x90,0x1,0x2\n0x90,0x1,0x2,0x3\n", "", "f:2: a row is");
    for text in ["sep=;\n0x90;0x1;0x2\n", "0x90\t0x1\t0x2\n"] {
        folder.put("f", text).sends("", "48: 00 01 02", &[]);
    }
    folder.rejects("0x90,0x1,0x2\ndelay,5\n", "", "f:2: the unit");
}

#[test]
fn a_faulty_script_of_our_own_is_taken_for_no_other_form() {
    let folder = Folder::new("forms-own");
    folder.rejects(
        "0x90,0x1,0x2\n0x90,0x1,0x2,0x1608\n",
        "",
        "f:1: missing access type",
    );
    folder.rejects("0x90,0x1,0x2,0x16\n", "", "f:1: unknown access type");
}

#[test]
fn shell_scripts() {
    let folder = fixture("shell");
    folder.sends(
        "",
        "48: 13 45 08 | wait 0.5 ms | 21: 40 00 fe ff 00 01 | 21: 09 09 | 70: 02 | 48: 13 45 6b | \
         28: 07 0c mask 0c | 21: 40 01 02 03 04",
        &[10, 10, 14],
    );
    let write = "i2cset -y 1 0x48 1 2";
    for (text, message) in [
        (
            format!("for i in 1 2; do\n{write}\ndone"),
            "f:2: a write in a loop",
        ),
        (
            format!("if [ -e x ]; then {write}; fi"),
            "f:2: a write in a condition",
        ),
        (
            format!("[ -e x ] && {write}"),
            "f:2: a write in a condition",
        ),
        (format!("true || {write}"), "f:2: a write in a condition"),
        (format!("x=$({write})"), "f:2: a write in a subshell"),
        (
            format!("w() {{ {write}; }}\nw"),
            "f:3: the function w writes",
        ),
        (format!("sh -c '{write}'"), "f:2: what \"sh -c"),
        (format!("{write} )("), "the syntax here cannot be read"),
        ("i2cset -y 1 $1 1 2".into(), "f:2: $1 has no value"),
        (
            "v=1\n[ -e x ] && v=2\ni2cset -y 1 9 1 $v".into(),
            "f:4: $v has no value",
        ),
        (
            "v=1\nread v\ni2cset -y 1 9 1 $v".into(),
            "f:4: $v has no value",
        ),
        (
            "i2cset -y 1 0x90 1 2".into(),
            "f:2: 0x90 is no 7-bit address",
        ),
        (
            "i2ctransfer -y 1 w3@0x48 1 2".into(),
            "f:2: the length is 3, and 2",
        ),
        (
            "i2ctransfer -y 1 w65@0x48 1=".into(),
            "f:2: a message has from 1 to 64",
        ),
        (
            "v=1\n((v++))\ni2cset -y 1 9 $v".into(),
            "f:4: $v has no value",
        ),
        (
            "v=1\nlet v=2\ni2cset -y 1 9 $v".into(),
            "f:4: $v has no value",
        ),
        (
            "v=1\nunset v\ni2cset -y 1 9 1 $v".into(),
            "f:4: $v has no value",
        ),
        (
            "i2cset -y 1 9 1 >/dev/null 2".into(),
            "f:2: put the arguments before",
        ),
        ("i2cset -y 2 0x48 1 2".into(), "1  bus 1\n  2  bus 2"),
    ] {
        folder.rejects(format!("{write}\n{text}\n"), "", message);
    }
    folder.put(
        "f",
        format!("{write}\nsleep 1\ni2cset -y 2 0x48 3 4\nexit\n{write}\n"),
    );
    folder.sends("--table 2", "wait 1000 ms | 48: 03 04", &[5]);
    folder.put("f", "i2cset -y $1 9 1\ni2cset -y \"${1}\" 9 2\n");
    folder.sends("", "09: 01 | 09: 02", &[]);
}

#[test]
fn c_arrays() {
    let folder = fixture("arrays");
    folder.refuses("script check f", "number:\n  1  common\n  2  wide\n");
    folder.refuses("script check f --table rare", "there is no table \"rare\"");
    folder.refuses(
        "script check f --table common",
        "f:11: the file does not say which device",
    );
    folder.sends(
        "--table wide --table common --address 0x21",
        "21: 42 00 34 12 | 21: 42 02 01 11 70 | 21: 41 00 01 | wait 21 ms | 21: 41 02 02 | \
         21: 41 03 e4 | 21: 41 04 02",
        &[15, 20],
    );

    let at = "--address 0x21";
    folder.put("f", "{0xfe, 0x01},\n{0x00, 0x02},\n{0xff, 0xff},\n");
    folder.sends(at, "21: fe 01 | 21: 00 02", &[3]);
    folder.sends(
        "--address 0x21 --widths 16,16",
        "21: 00 fe 00 01 | 21: 00 00 00 02",
        &[3],
    );
    folder.rejects("{0x100, 0x01}, {0x102, 0x1234}", at, "give --widths");
    folder.rejects(
        "{0x100, 0x1234}",
        "--address 9 --widths 16,8",
        "value 0x1234 does not fit 8 bits",
    );
    folder.rejects(
        "{0x100, 0x01},\n{0x101, 0x02, 7}",
        at,
        "f:2: the meaning of \"7\"",
    );
    folder.rejects(
        "{0x100, 0x01},\n{0x101, WIDTH}",
        at,
        "f:2: this depends on \"WIDTH\"",
    );
    folder.rejects(
        "{0x100, 0x01},\n{CAM_X_END, 2}",
        at,
        "f:2: this depends on \"CAM_X_END\"",
    );
    folder.rejects(
        "{0x100, 0x01},\n#include \"x.h\"\n{0x101, 2}",
        at,
        "f:2: the rows of",
    );
    folder.rejects(
        "{0x100, 0x01},\n{0x101, 2} {0x102, 3}",
        at,
        "is not valid C",
    );
    folder.rejects(
        "reg r[] = {{0x100, 1},\n{0x101, 2}},\n{0x102, 3}};",
        at,
        "f:2: this line",
    );

    // GCC gives these values.
    for (expression, value) in [
        ("(~0u >> 28) & 0xff", "0f"),
        ("(s8)0x80 >> 4 & 0xff", "f8"),
        ("(int)-2 < 0 ? 1 : 2", "01"),
        ("(u64)0x100000000 >> 32", "01"),
        ("-1 < 1u", "00"),
        ("abs(3u - 5u) == 2", "01"),
        ("-7 / 2 + 10", "07"),
        ("(u8)(200 + 100)", "2c"),
    ] {
        folder.put("f", format!("{{0x100, {expression}}}"));
        folder.sends(at, &format!("21: 01 00 {value}"), &[]);
    }
    folder.put(
        "f",
        "#define B\n#if 0\n{0x100, 1}\n#elifdef B\n{0x100, 2}\n#else\n{0x100, 3}\n#endif",
    );
    folder.sends(at, "21: 01 00 02", &[]);

    let fields = "struct r { u16 reg; u8 val, mask; int delay_ms; };";
    folder.put(
        "f",
        format!("{fields} struct r regs[] = {{{{0x100, 0x1d, 3, 4}}}};"),
    );
    folder.sends(at, "21: 01 00 01 mask 03 | wait 4 ms", &[]);
    folder.put(
        "f",
        "{OV_16BIT, 0x100, 5}, {OV_TOK_DELAY, 0, 7}, {OV_TOK_TERM, 0, 0}",
    );
    folder.sends(at, "21: 01 00 00 05 | wait 7 ms", &[]);
    folder.put(
        "f",
        "#ifdef A\n#define V 1\n#else\n#define V 2\n#endif\n{0x100, V},",
    );
    folder.sends(at, "21: 01 00 02", &[6]);
    folder.put("f", "{CCI_REG64(0x100), 0x102}");
    folder.sends(at, "21: 01 00 00 00 00 00 00 00 01 02", &[]);
    folder.put(
        "f",
        "#define FLASH_DELAY_US 0x100\n{FLASH_DELAY_US, 1}, // \\\n{0x101, 2}",
    );
    folder.sends(at, "21: 01 00 01", &[]);
    folder.put("f", "#define REG_DELAY 0x100\n{REG_DELAY, 1}, {0x101, 2}");
    folder.sends(at, "wait 1 ms | 21: 01 01 02", &[2]);
}

#[test]
fn c_calls() {
    let folder = fixture("calls");
    folder.sends(
        "--table cam_init --address 0x21",
        "21: 41 03 01 | wait 1.5 ms | 21: 41 00 08",
        &[15],
    );
    folder.refuses(
        "script check f --table cam_flip",
        "f:20: whether this happens",
    );
    folder.put("f", "write_reg(0x100, 1);\nmsleep(2);\n");
    folder.sends("--address 9", "09: 01 00 01 | wait 2 ms", &[]);
    folder.rejects(
        "i2c_write(0x36, 0x100, 1);",
        "--address 9",
        "f:1: the arguments",
    );
}

#[test]
fn novatek_s_drivers() {
    let folder = fixture("novatek");
    folder.sends("", "21: 41 00 34 12 | wait 260 ms", &[13]);
    has_all(
        &folder.get("ours"),
        &["# size 648x488\n# 12.5 frames a second\n# 1 lanes\n"],
    );

    let table = |row| format!("#define SEN_I2C_ADDR 9\nCTL_SEN_CMD t[] = {{{row}}};");
    folder.rejects(
        table("{0x100, 2, {1, 2}}"),
        "",
        "f:2: the file does not say which half",
    );
    folder.sends("--byte-order low-first", "09: 01 00 02 01", &[]);
    folder.put("f", table("{0x100, 1, {0x1234, 0}}, {0x102, 1, {5, 0}}"));
    folder.sends("", "09: 01 00 12 34 | 09: 01 02 00 05", &[]);
}

#[test]
fn devware_and_arducam() {
    let folder = fixture("devware");
    folder.sends(
        "--table Start --address 0x21",
        "21: 41 00 00 01 ab cd | wait 3 ms | 21: 41 04 03 e8 | 21: c1 00 07 | \
         21: 41 06 05 00 mask 700 | poll 21: 41 08 00 00 mask 02 for 20 ms | 28: 07 00 c4",
        &[],
    );
    folder.refuses("script check f --table Named", "f:16: FIELD_WR needs");
    folder.refuses("script check f --table Loop", "f:19: \"Loop\" loads itself");
    folder.rejects(
        "REG= 1, 0x100, 2",
        "--address 9",
        "f:1: which register selects",
    );
    folder.rejects(
        "REG= 0x100, 2\nPYTHON= x()",
        "--address 9",
        "f:2: \"PYTHON= x()\" cannot be read",
    );

    let folder = fixture("arducam");
    folder.sends("", "21: 00 41 03 | wait 16 ms", &[10]);
    has_all(&folder.get("ours"), &["# size 648x488\n"]);
}

#[test]
fn omnivision_and_nvidia() {
    let folder = fixture("omnivision");
    folder.sends(
        "--table small",
        "21: 41 00 0a | 21: 00 03 10 | wait 5 ms",
        &[8],
    );
    has_all(
        &folder.get("ours"),
        &["# size 648x488\n# 12.5 frames a second\n"],
    );
    folder.rejects(
        "42 4100 01\n42 4101\n",
        "",
        "f:2: \"42 4101\": expected a device",
    );

    let folder = fixture("nvidia");
    folder.sends("", "48: 13 45 6b | wait 0.25 ms | 28: 07 c4", &[7]);
    has_all(
        &folder.get("ours"),
        &["# size 648x488\n# 1 lanes\nversion 2\n"],
    );
    folder.rejects("90 13 45\n; rw 90 13 14\n", "", "f:2: rw writes");
}

#[test]
fn python_lists() {
    let folder = fixture("python");
    folder.refuses(
        "script check f",
        "number:\n  1  pairs\n  2  flat\n  3  both\n",
    );
    folder.sends(
        "--table both --address 0x21",
        "21: 41 02 01 | 21: 41 03 02 | 21: 41 00 12 | wait 6 ms | 21: 41 01 03",
        &[6],
    );
    folder.refuses("script check f --table grown", "f:10: \"grown\" is changed");
    folder.refuses(
        "script check f --table counted",
        "f:11: this list is computed",
    );
    let text = "V = 1\nif x:\n    V = 2\nt = [(0x100, 1), (0x101, V)]\n";
    folder.rejects(text, "--address 9", "f:4: this depends on \"V\"");
    let text = "t = [(0x100, 1)]\ndef f():\n    t.append((0x101, 2))\n";
    folder.rejects(text, "--address 9", "f:3: \"t\" is changed");
    folder.put("f", "t = [(0x100, 1)]\nT = [(0x101, 2)]\nall = T + t\n");
    folder.sends(
        "--address 9 --table all",
        "09: 01 01 02 | 09: 01 00 01",
        &[],
    );
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    for entry in fs::read_dir(format!("{FIXTURES}/vendor")).unwrap() {
        let (folder, path) = (Folder::new("forms-saved"), entry.unwrap().path());
        let text = fs::read_to_string(path).unwrap();
        let result = |bytes: &[u8]| {
            let results = ["", " --table 1"].map(|table| {
                (folder.put("f", bytes)).run(&format!("script convert f --address 9{table}"))
            });
            assert!(results.iter().any(|(code, ..)| *code == 0), "{results:?}");
            results
        };
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(result(windows.as_bytes()), result(text.as_bytes()));
        assert_eq!(result(&utf16), result(text.as_bytes()));
    }
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let (folder, at) = (Folder::new("forms-limits"), "--address 9");
    let deep = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    folder.rejects(format!("{{0x100, {deep}}}"), at, "nests deeper than 256");
    folder.rejects(
        format!("t = [(0x100, {deep})]"),
        at,
        "nests deeper than 256",
    );
    folder.rejects(
        "i2cset -y 1 9 1 && ".repeat(300) + "true",
        "",
        "nests deeper than 256",
    );
    folder.rejects(
        "#if 1\n".repeat(300) + "{1, 2}",
        at,
        "f:257: this nests deeper",
    );
    folder.rejects("42 41 00\n".repeat(500_000), "", "f: larger than 4 MiB");

    let doubling =
        |line: fn(u32, u32) -> String| String::from_iter((0..30).map(|n| line(n, n + 1)));
    let macros = doubling(|n, next| format!("#define M{n} M{next} M{next}\n"));
    let macros = macros + &format!("#define M30 {}\n{{M0, 1}}", "1".repeat(1000));
    folder.rejects(macros, at, "expand to over 1000000 tokens");
    let presets = doubling(|n, next| format!("[P{n}]\nLOAD= P{next}\nLOAD= P{next}\n"));
    folder.rejects(
        presets + "[P30]\nREG= 1, 2",
        "--table P0",
        "more than 100000 rows",
    );
    let variables = doubling(|n, next| format!("v{next}=$v{n}$v{n}\n"));
    folder.rejects(
        format!("v0=1\n{variables}i2cset -y 1 9 $v30"),
        "",
        "$v30 has no value",
    );

    folder
        .put("f", "i2cset -y 1 9 1; sleep 11")
        .ok("script check f");
    folder.refuses("script convert f", "the limit is 10000 ms");
}
