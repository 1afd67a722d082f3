// SPDX-License-Identifier: GPL-2.0

//! The cfg parser, on generated files. The seed is fixed, so every run sees the same ones.

mod bad_input;
mod common;

use portable::{
    cfg::{self, CfgSettings, Config, VendorPin, MAX_WARNINGS},
    text,
};
use proptest::{collection::vec, option, prelude::*, sample::select, test_runner::TestRng};

const SECTIONS: [&str; 5] = ["MAP", "PRESET", "DIRECTION", "POWER", "I2C"];
const FIXTURE: &[u8] = include_bytes!("../../../tests/fixtures/cfg/one-sensor.cfg");

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    Big5,
    Gbk,
    Latin1,
}

impl Encoding {
    fn stated(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16(order) if order(1) == [1, 0] => encoding_rs::UTF_16LE,
            Self::Utf16(_) => encoding_rs::UTF_16BE,
            Self::Big5 => encoding_rs::BIG5,
            Self::Gbk => encoding_rs::GBK,
            Self::Latin1 => encoding_rs::WINDOWS_1252,
        }
    }
}

/// Writes a file, making each choice of style anew at random.
struct Writer {
    random: TestRng,
    encoding: Encoding,
    bytes: Vec<u8>,
}

impl Writer {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }

    fn put(&mut self, text: &str) {
        match self.encoding {
            Encoding::Utf16(order) => self.bytes.extend(text.encode_utf16().flat_map(order)),
            _ => self.bytes.extend(text.bytes()),
        }
    }

    fn put_one_of(&mut self, choices: &[&str]) {
        let text = self.pick(choices);
        self.put(text);
    }

    fn word(&mut self, word: &str) {
        self.blank();
        for c in word.chars() {
            self.put_one_of(&[&c.to_uppercase().to_string(), &c.to_lowercase().to_string()]);
        }
    }

    fn blank(&mut self) {
        for _ in 0..self.below(3) {
            match (self.below(4), self.encoding) {
                (0, Encoding::Big5) => self.bytes.extend(b"\xa1\x40"),
                (0, Encoding::Gbk) => self.bytes.extend(b"\xa1\xa1"),
                (0, Encoding::Latin1) => self.bytes.push(0xa0),
                (0, _) => self.put_one_of(&["\u{a0}", "\u{3000}"]),
                _ => self.put_one_of(&[" ", "\t"]),
            }
        }
    }

    fn comment(&mut self) {
        self.put_one_of(&["#", ";", "//"]);
        self.put_one_of(&["", " [MAP] ", "path_1 = 0", "\\"]);
        for _ in 0..self.below(4) {
            let lead = 0x81 + self.below(0x7e) as u8;
            let trail = self.pick(b"[\\]@_a\x85\xa0\xfe");
            match self.encoding {
                Encoding::Big5 | Encoding::Gbk => self.bytes.extend([lead, trail]),
                Encoding::Latin1 => self.bytes.push(lead),
                _ => self.put_one_of(&["一", "上", "不", "曝光", "µs", "😀"]),
            }
        }
    }

    fn line(&mut self, words: &[&str]) {
        words.iter().for_each(|word| self.word(word));
        self.blank();
        if self.below(2) == 0 {
            self.comment();
        }
    }

    fn newline(&mut self) {
        self.put_one_of(&["\n", "\r\n", "\r"]);
        if self.below(4) == 0 {
            self.line(&[]);
            self.newline();
        }
    }

    fn file(mut self, mut keys: Vec<(&str, String, u32)>) -> Vec<u8> {
        if matches!(self.encoding, Encoding::Utf8 | Encoding::Utf16(_)) {
            self.put_one_of(&["", "\u{feff}"]);
        }
        let mut sections = SECTIONS;
        self.shuffle(&mut sections);
        self.shuffle(&mut keys);
        for (index, section) in sections.into_iter().enumerate() {
            if index > 0 {
                self.newline();
            }
            self.line(&["[", section, "]"]);
            for (_, key, value) in keys.iter().filter(|key| key.0 == section) {
                let forms = [
                    format!("{value}"),
                    format!("{value:#x}"),
                    format!("{value:#010x}"),
                ];
                let value = &forms[self.below(forms.len())];
                self.newline();
                self.line(&[key, "=", value]);
            }
        }
        self.put_one_of(&["", "\n"]);
        self.bytes
    }
}

/// The section, name and value of each key that spells out `settings`.
fn keys(id: usize, settings: CfgSettings) -> impl Iterator<Item = (&'static str, String, u32)> {
    let line = |line| match line {
        VendorPin::Unused => u32::MAX,
        VendorPin::Number(number) => number,
    };
    [
        ("PRESET", "expt_time", settings.expt_time),
        ("PRESET", "gain_ratio", settings.gain_ratio),
        ("DIRECTION", "mirror", settings.mirror.map(u32::from)),
        ("DIRECTION", "flip", settings.flip.map(u32::from)),
        ("POWER", "mclk", settings.mclk.map(line)),
        ("POWER", "pwdn_pin", settings.pwdn_pin.map(line)),
        ("POWER", "rst_pin", settings.rst_pin.map(line)),
        ("POWER", "rst_time", settings.rst_time),
        ("POWER", "stable_time", settings.stable_time),
        ("I2C", "i2c_id", settings.i2c_id),
        ("I2C", "i2c_addr", settings.i2c_addr.map(u32::from)),
    ]
    .into_iter()
    .filter_map(move |(section, name, value)| Some((section, format!("id_{id}_{name}"), value?)))
}

fn line(most: u32) -> impl Strategy<Value = Option<VendorPin>> {
    option::of(option::of(0..=most).prop_map(|n| n.map_or(VendorPin::Unused, VendorPin::Number)))
}

prop_compose! {
    fn settings()(
        expt_time in option::of(1..=60_000_000u32),
        gain_ratio in option::of(1000..=32_768_000u32),
        (mirror, flip) in any::<(Option<bool>, Option<bool>)>(),
        (mclk, pwdn_pin, rst_pin) in (line(15), line(1023), line(1023)),
        (rst_time, stable_time) in (option::of(0..=1000u32), option::of(0..=1000u32)),
        (i2c_id, i2c_addr) in (option::of(0..=1023u32), option::of(1..=0x7fu16)),
    ) -> CfgSettings {
        CfgSettings {
            expt_time, gain_ratio, mirror, flip, mclk, pwdn_pin, rst_pin, rst_time, stable_time,
            i2c_id, i2c_addr,
        }
    }
}

/// A file in any style, and what it means.
fn styled_file() -> impl Strategy<Value = (Vec<u8>, Encoding, Config)> {
    let encodings = vec![
        Encoding::Utf8,
        Encoding::Utf16(u16::to_le_bytes),
        Encoding::Utf16(u16::to_be_bytes),
        Encoding::Big5,
        Encoding::Gbk,
        Encoding::Latin1,
    ];
    let ids = vec((any::<Option<bool>>(), option::of(settings().boxed())), 8);
    let ids = ids.prop_filter("a file needs a key", |ids| {
        ids.iter().any(|id| id.0.is_some())
    });

    (ids, select(encodings)).prop_perturb(|(ids, encoding), random| {
        let mut config = Config::EMPTY;
        let mut all = Vec::new();
        for (id, (path, settings)) in ids.into_iter().enumerate() {
            all.extend(path.map(|on| ("MAP", format!("path_{}", id + 1), on.into())));
            all.extend(keys(id, settings.unwrap_or_default()));
            config.ids[id] =
                settings.filter(|&s| path != Some(false) && s != CfgSettings::default());
        }
        let bytes = Vec::new();
        (
            Writer {
                random,
                encoding,
                bytes,
            }
            .file(all),
            encoding,
            config,
        )
    })
}

/// Checks that whatever is said about `bytes` is fit for the kernel log.
fn check_messages(bytes: &[u8]) {
    let check = |line, message: String| bad_input::check_message(bytes, line, &message);
    let mut warnings = 0;
    let result = cfg::parse(bytes, &mut |warning| {
        warnings += 1;
        check(warning.line, warning.to_string());
    });
    assert!(warnings <= MAX_WARNINGS);
    if let Err(error) = result {
        check(error.line, error.to_string());
    }
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn a_config_reads_back_in_any_style((bytes, encoding, config) in styled_file()) {
        let parse = |bytes| cfg::parse(bytes, &mut |w| panic!("{}: {w}", w.line));
        let text = vendor_files::decode(&bytes, encoding.stated());
        let code = Vec::from_iter(text.lines().map(|line| vendor_files::ascii_code(line).unwrap().0));
        let converted = code.join("\n");
        prop_assert_eq!(parse(converted.as_bytes()), Ok(config));
        match parse(&bytes) {
            Ok(direct) => prop_assert_eq!(direct, config),
            Err(error) => prop_assert!(error.to_string().contains("senctl cfg convert")),
        }
    }

    #[test]
    fn any_bytes_are_survived(bytes in bad_input::noise()) {
        check_messages(&bytes);
    }

    #[test]
    fn a_damaged_file_is_survived(bytes in bad_input::damaged(FIXTURE, 5)) {
        check_messages(&bytes);
    }

    #[test]
    fn numbers_read_back_if_they_fit(value in 0..1u64 << 33, shift in 0..33u32) {
        let value = value >> shift;
        for word in [format!("{value}"), format!("{value:#x}"), format!("0{value:o}")] {
            prop_assert_eq!(text::number(&word), value.try_into().ok());
        }
    }
}
