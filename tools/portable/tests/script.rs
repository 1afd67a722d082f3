// SPDX-License-Identifier: GPL-2.0

//! The register script reader, on examples.

use std::{env, fs, path::Path};

use portable::script::{Access, Script, Step, Summary, Write, MAX_DELAY_MS, MAX_SIZE};

const PLAIN: &str = include_str!("../../../tests/fixtures/scripts/plain.txt");
const EXPORTED: &str = include_str!("../../../tests/fixtures/scripts/exported.txt");
const SPREADSHEET: &str = include_str!("../../../tests/fixtures/scripts/spreadsheet.csv");

const ROW: &str = "0x6c,0x0103,0x01,0x1608";
const RESET: Step = write(0x36, 0x0103, 0x01, Access::Reg16Value8);

const fn write(device: u8, register: u16, value: u16, access: Access) -> Step {
    Step::Write(Write {
        device,
        register,
        value,
        access,
    })
}

/// Returns the steps as `senctl` reads them. The module must read the same, or refuse the file.
fn read(bytes: &[u8]) -> Result<Vec<(u32, Step)>, String> {
    let steps = |bytes| Script::check(bytes).map(|script| Vec::from_iter(script.steps()));
    let plain = vendor_files::plain_script(&vendor_files::decode(bytes, encoding_rs::UTF_8));
    let plain = plain.map_err(|note| format!("{}: {}", note.0, note.1));
    let converted = plain.as_ref().map_err(String::clone).and_then(|plain| {
        steps(plain.as_bytes()).map_err(|error| format!("{}: {error}", error.line))
    });
    if let Ok(direct) = steps(bytes) {
        assert_eq!(Ok(direct), converted, "{}", bytes.escape_ascii());
    }
    converted
}

fn steps(bytes: impl AsRef<[u8]>) -> Vec<(u32, Step)> {
    let bytes = bytes.as_ref();
    read(bytes).unwrap_or_else(|error| panic!("{}: {error}", bytes.escape_ascii()))
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read(bytes.as_ref()).unwrap_err()
}

/// Checks that each line is refused between two good rows, with a cause that starts as given.
fn assert_refused(cases: &[(&str, &str)]) {
    for (line, cause) in cases {
        let message = refusal(format!("{ROW}\n{line}\n{ROW}"));
        assert!(
            message.starts_with(&format!("2: {cause}")),
            "{line}: {message}"
        );
    }
}

#[test]
fn the_fixtures_read_the_same() {
    for file in [PLAIN, EXPORTED, SPREADSHEET] {
        assert_eq!(
            steps(file),
            [
                (4, RESET),
                (5, Step::Delay { us: 20_000 }),
                (6, write(0x36, 0x3010, 0xbeef, Access::Reg16Value16)),
                (7, write(0x48, 0x7e, 0xa5, Access::Reg8Value8)),
                (8, write(0x48, 0x02, 0x1234, Access::Reg8Value16)),
                (9, Step::Delay { us: 300_000 }),
            ]
        );
    }
    assert!(Script::check(SPREADSHEET.as_bytes()).is_err());
    for file in [PLAIN, EXPORTED] {
        assert_eq!(
            Script::check(file.as_bytes()).unwrap().summary(),
            Summary {
                writes: 4,
                delays: 2,
                delay_us: 320_000,
                poll_ms: 0
            }
        );
    }
}

#[test]
fn messages_have_the_high_bytes_first() {
    let messages: Vec<_> = (steps(PLAIN).into_iter())
        .filter_map(|(_, step)| match step {
            Step::Write(write) => Some(write.message()),
            _ => None,
        })
        .map(|(bytes, len)| bytes[..len].to_vec())
        .collect();
    assert_eq!(
        messages,
        [
            &[0x01, 0x03, 0x01][..],
            &[0x30, 0x10, 0xbe, 0xef],
            &[0x7e, 0xa5],
            &[0x02, 0x12, 0x34]
        ]
    );
}

#[test]
fn a_row_has_many_spellings() {
    for line in [
        "0X6C , 0x103 , 0x0001 , 0X1608",
        "0x6c 0x0103 0x01 0x1608",
        "\t0x6c\t0x0103\t\t0x01\t0x1608\t\t",
        "0x6c;0x0103;0x01;0x1608;;;",
        ",,'0x6c',\"0x0103\",“0x01”,0x1608,\"\",",
        "0x6c，0x0103，0x01，0x1608；復位",
        "0x6c,0x0103,0x01,0x1608#0x02",
        "0x6c,0x0103,0x01,0x1608 #TODO!",
        "0x6c,0x0103,0x01,0x1608//0x02",
        "0x6c;0x0103;0x01;0x1608; 10 ms to settle",
        "platform sensor preview_i2c 0x6c,0x0103,0x01,0x1608",
        "\"10,000\",platform,sensor,preview_i2c,,,\"0x6c,0x0103,0x01,0x1608\",,",
        "1.00E+04;PLATFORM;SENSOR;PREVIEW_I2C;;;0x6c,0x0103,0x01,0x1608",
    ] {
        assert_eq!(steps(line), [(1, RESET)], "{line}");
    }
}

#[test]
fn comments_and_empty_rows_only_count_as_lines() {
    for line in [
        "",
        ",,,",
        "\"\";\"\"",
        "sep=;",
        "########",
        "#0x6c,0x0100,0x01,0x1608",
        "#7\tplatform\tsensor\tpreview_i2c\t0x6c,0x0100,0x01,0x1608",
        "// 0x6c,0x0100,0x01,0x1608",
        "\"# reset, then wait\",,",
        "; 0x0103 resets the sensor",
        ";; 1920 1080 mode",
    ] {
        assert_eq!(steps(format!("{line}\r\n{ROW}")), [(2, RESET)], "{line}");
    }
}

#[test]
fn row_numbers_do_not_set_the_order() {
    let file = [(9, 1), (3, 2), (3, 3)]
        .map(|(row, ms)| format!("{row} platform sensor preview_i2c 0x0,0x0,{ms:#x},0x1608\n"));
    assert_eq!(
        steps(file.concat()),
        [1, 2, 3].map(|ms| (ms, Step::Delay { us: ms * 1000 }))
    );
}

#[test]
fn what_may_be_a_row_is_never_taken_for_a_comment() {
    assert_refused(&[
        (";0x6c,0x0103,0x01,0x1608", "the leading ; may be"),
        (";0x6c;0x0103", "the leading ; may be"),
        (";reset;0x6c;0x0103;0x01;0x1608", "the leading ; may be"),
        (";7;platform;sensor;other", "the leading ; may be"),
        ("0x6c;0x0103;0x01;0x1608;0x02", "extra field \"0x02\""),
        (
            "0x6c,0x0103,0x01,0x1608; 0x6c,0x0100,0x01,0x1608 go",
            "extra field \"0x6c\"",
        ),
        ("#N/A,0x0103,0x01,0x1608", "\"#N/A\" is a spreadsheet error"),
        (
            "#DIV/0!\tplatform\tsensor",
            "\"#DIV/0!\" is a spreadsheet error",
        ),
        ("\"#NAME?\"", "\"#NAME?\" is a spreadsheet error"),
    ]);
}

#[test]
fn a_row_has_four_fields() {
    assert_refused(&[
        ("7 platform sensor preview_i2c", "missing device"),
        ("0x6c", "missing register"),
        ("0x6c,,0x0103,0x01,0x1608", "missing register"),
        ("0x6c,0x0103 # 0x01,0x1608", "missing value"),
        ("0x6c\t0x0103\t\t0x1608", "missing access type"),
        ("0x6c,0x0103,0x01,0x1608,0x02", "extra field \"0x02\""),
        ("0x6c,0x0103,0x01,0x1608 reset", "extra field \"reset\""),
    ]);
}

#[test]
fn other_lines_are_refused() {
    assert_refused(&[
        ("Rear camera", "\"Rear\": expected a device with 0x"),
        (
            "7,0x6c,0x0103,0x01,0x1608",
            "\"7\": expected a device with 0x",
        ),
        (
            "7 board sensor preview_i2c",
            "\"board\": expected the key platform",
        ),
        (
            "7 platform sensor capture_i2c",
            "\"capture_i2c\": expected the key preview_i2c",
        ),
        ("PK\x03\x04\0\0", "not ASCII text"),
    ]);
}

#[test]
fn numbers_need_their_prefix() {
    assert_refused(&[
        ("6c,0103,01,1608", "\"6c\": expected a device with 0x"),
        ("0x6c,0103,0x01,0x1608", "register \"0103\": expected a hex"),
        ("0x00,0x0000,100,0x1608", "value \"100\": expected a hex"),
        ("0x6c,0x0103,0x1g,0x1608", "value \"0x1g\": expected a hex"),
        ("0x6c,0x0103,0x100000001,0x1608", "value \"0x100000001\""),
        (
            "0x6c,0x0103,0x01,1608",
            "access type \"1608\": expected a hex",
        ),
    ]);
}

#[test]
fn fields_must_fit_the_access_type() {
    assert_refused(&[
        ("0x6c,0x01,0x01,0x1632", "unknown access type 0x1632"),
        ("0x00,0x00,0x01,0x11608", "unknown access type 0x11608"),
        (
            "0x6c,0x100,0x01,0x0808",
            "register 0x100 does not fit access type 0x0808",
        ),
        ("0x6c,0x100,0x01,0x0816", "register 0x100 does not fit"),
        ("0x6c,0x10000,0x01,0x1608", "register 0x10000 does not fit"),
        ("0x6c,0x01,0x100,0x0808", "value 0x100 does not fit"),
        ("0x6c,0x01,0x100,0x1608", "value 0x100 does not fit"),
        ("0x6c,0x01,0x10000,0x1616", "value 0x10000 does not fit"),
        ("0x00,0x00,0x100,0x1608", "delay 0x100 does not fit"),
        ("0x00,0x06,0x01,0x1608", "device 0x00 is a delay"),
    ]);
}

#[test]
fn only_even_unreserved_addresses_are_written_to() {
    for address in 1..0x200u32 {
        let row = format!("{address:#x},0x0103,0x01,0x1608");
        if address % 2 == 0 && (0x08..=0x77).contains(&(address / 2)) {
            let expected = write((address / 2) as u8, 0x0103, 0x01, Access::Reg16Value8);
            assert_eq!(steps(row), [(1, expected)]);
        } else {
            assert!(refusal(row).starts_with(&format!("1: device {address:#04x} is ")));
        }
    }
    assert_refused(&[
        (
            "0x29,0x0,0x0,0x1608",
            "device 0x29 is odd; expected an 8-bit write address (7-bit 0x29 is 0x52)",
        ),
        (
            "0x81,0x0,0x0,0x1608",
            "device 0x81 is a read address; expected the write address, 0x80",
        ),
        ("0xf0,0x0,0x0,0x1608", "device 0xf0 is reserved"),
    ]);
}

#[test]
fn a_file_needs_a_row() {
    for file in ["", "\u{feff}", "# nothing\n,,,\n"] {
        assert!(refusal(file).starts_with("0: no rows"), "{file}");
    }
}

#[test]
fn the_total_delay_is_limited() {
    let most = format!("0x00,0x0000,{MAX_DELAY_MS:#x},0x1616\n");
    assert_eq!(
        steps(&most),
        [(
            1,
            Step::Delay {
                us: MAX_DELAY_MS * 1000
            }
        )]
    );
    assert_eq!(
        refusal(most + "0x00,0x0000,0x01,0x1608"),
        "2: the delays reach 10001 ms; the limit is 10000 ms"
    );
}

#[test]
fn the_size_is_limited() {
    let largest = " ".repeat(MAX_SIZE - ROW.len()) + ROW;
    assert_eq!(
        Script::check(largest.as_bytes()).unwrap().summary().writes,
        1
    );
    let error = Script::check((largest + "\n").as_bytes()).unwrap_err();
    assert_eq!(error.to_string(), "larger than 256 KiB");
}

/// Vendors' scripts cannot be shipped. They are regular enough to check by splitting their lines.
#[test]
#[ignore = "needs vendors' files in $SAMPLES/scripts"]
fn vendor_samples_load() {
    let folder = Path::new(&env::var_os("SAMPLES").expect("SAMPLES is not set")).join("scripts");
    let paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "txt"))
        .collect();
    assert!(!paths.is_empty());

    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let expected: Vec<_> = (1..)
            .zip(text.lines())
            .filter_map(|(number, line)| {
                let fields: Vec<_> = (line.split_whitespace().last()?.split(','))
                    .map(|field| u16::from_str_radix(&field[2..], 16).unwrap())
                    .collect();
                let step = match fields[..] {
                    [0, 0, ms, _] => Step::Delay {
                        us: u32::from(ms) * 1000,
                    },
                    [device, register, value, 0x1608] => {
                        write((device / 2) as u8, register, value, Access::Reg16Value8)
                    }
                    _ => panic!("{path:?}:{number}: this test knows no such row"),
                };
                Some((number, step))
            })
            .collect();
        assert_eq!(steps(&text), expected, "{path:?}");
    }
}
