// SPDX-License-Identifier: GPL-2.0

//! The rows that version 2 of the script format has added.

use portable::script::{Access, Burst, Script, Step, Write};

#[test]
fn the_fixture_has_each_kind_of_row() {
    let script = Script::check(include_bytes!(
        "../../../tests/fixtures/scripts/version-2.txt"
    ))
    .unwrap();
    let write = |register, value, access| Write {
        device: 0x50,
        register,
        value,
        access,
    };
    assert_eq!(
        Vec::from_iter(script.steps()),
        [
            (3, Step::Write(write(0x10, 0x5a, Access::Reg8Value8))),
            (
                4,
                Step::Burst(Burst::new(0x50, &[0x11, 1, 2, 3, 4]).unwrap())
            ),
            (
                5,
                Step::Update {
                    write: write(0x10, 0x05, Access::Reg8Value8),
                    mask: 0x0f
                }
            ),
            (
                6,
                Step::Poll {
                    until: write(0x11, 0x100, Access::Reg8Value16),
                    mask: 0xf00,
                    ms: 20
                }
            ),
            (7, Step::Delay { us: 2500 }),
        ]
    );
    let summary = script.summary();
    assert_eq!(
        (summary.writes, summary.delays, summary.delay_ms()),
        (3, 1, 3)
    );
}

#[test]
fn a_faulty_row_is_refused_with_its_cause() {
    let long = format!("version 2\nsend 0xa0{}", ",0x1".repeat(65));
    for (text, cause) in [
        ("version 1\nwait_us 5", "needs \"version 2\""),
        ("#\nwait_us 5", "needs \"version 2\""),
        ("#\nversion 3", "version 3 is unknown"),
        ("0xa0,0x1,0x1,0x0808\nversion 2", "must be the first row"),
        ("version 2\nwait_us 0x10", "expected a decimal number"),
        ("version 2\nwait_us 5 6", "extra field"),
        ("version 2\nwait_us 10000001", "the delays reach 10001 ms"),
        ("version 2\nsend 0xa0", "missing value"),
        ("version 2\nsend 0xa0,0x1,,0x2", "missing value"),
        ("version 2\nsend 0xa0,0x100", "more than a byte"),
        ("version 2\nsend 0x00,0x1", "reserved"),
        (&long, "more than 64 bytes"),
        ("version 2\nupdate 0xa0,0x1,0x1,0x0808", "missing mask"),
        (
            "version 2\nupdate 0xa0,0x1,0x3,0x0808,0x1",
            "bits outside the mask",
        ),
        (
            "version 2\nupdate 0xa0,0x1,0x1,0x0808,0x101",
            "mask 0x101 does not fit",
        ),
        ("version 2\npoll 0xa0,0x1,0x1,0x0808,0x1", "missing time"),
        (
            "version 2\npoll 0xa0,0x1,0x1,0x0808,0x1,10001",
            "the delays reach",
        ),
    ] {
        let error = Script::check(text.as_bytes()).unwrap_err();
        assert!(
            error.line == 2 && error.to_string().contains(cause),
            "{text}: {error}"
        );
    }
}
