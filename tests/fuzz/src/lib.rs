// SPDX-License-Identifier: GPL-2.0

//! What must hold for any bytes that a parser is given. A check panics if it does not.

use std::{env, fmt::Display, fs, path::PathBuf, process};

use clap::Parser;
use senctl::{
    portable::{
        cfg,
        command::{self, Call, Command},
        description::{self, CheckedFile},
        gain::{Amplifiers, Gain, Law, Stage},
        hdr,
        script::{self, Script, Step},
    },
    report::Output,
};

pub type Check = fn(&[u8]);

/// `firmware` is a register script as the module loads it, and `script` one as `senctl` reads it.
/// `sensor` is the firmware file of a `description`.
pub const PARSERS: [(&str, Check); 8] = [
    ("cfg", cfg),
    ("command", command),
    ("description", description),
    ("firmware", firmware),
    ("hdr", hdr),
    ("script", script),
    ("sensor", sensor),
    ("vendor", vendor),
];

/// A message goes to the kernel log, where it must stay one short, plain line.
fn loggable(message: impl Display) {
    let text = message.to_string();
    assert!((1..400).contains(&text.len()), "{text:?}");
    assert!(
        text.bytes().all(|byte| matches!(byte, b' '..=b'~')),
        "{text:?}"
    );
}

#[derive(Parser)]
enum Senctl {
    #[command(subcommand)]
    Cfg(senctl::cfg::CfgCommand),
    #[command(subcommand)]
    Script(senctl::script::ScriptCommand),
    #[command(subcommand)]
    Sensor(senctl::sensor::SensorCommand),
}

/// A folder whose file `in` holds the input.
struct Scratch(PathBuf);

impl Scratch {
    fn new(parser: &str, bytes: &[u8]) -> Self {
        let folder = env::temp_dir().join(format!("fuzz-{parser}-{}", process::id()));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("in"), bytes).unwrap();
        Self(folder)
    }

    /// Runs a command of `senctl`, in which `@` stands for the folder.
    fn run(&self, line: &str) -> Option<Output> {
        let folder = self.0.to_str().unwrap();
        let words = line.split(' ').map(|word| word.replace('@', folder));
        match Senctl::parse_from(words) {
            Senctl::Cfg(command) => senctl::cfg::run(&command).ok(),
            Senctl::Script(command) => senctl::script::run(&command).ok(),
            Senctl::Sensor(command) => senctl::sensor::run(&command).ok(),
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).unwrap();
    }
}

fn cfg(bytes: &[u8]) {
    let mut warnings = 0;
    let parsed = cfg::parse(bytes, &mut |warning| {
        warnings += 1;
        loggable(warning);
    });
    assert!(warnings <= cfg::MAX_WARNINGS + 1);
    let config = match parsed {
        Ok(config) => config,
        Err(error) => return loggable(error),
    };
    for settings in config.ids.iter().flatten() {
        assert!(settings.i2c_addr < Some(0x80), "{settings:?}");
        assert!(settings.rst_time.max(settings.stable_time) <= Some(1000));
    }

    let scratch = Scratch::new("cfg", bytes);
    assert!(scratch.run("senctl cfg check @/in").is_some());
    scratch.run("senctl cfg to-dts @/in --sensor os05a10 --pins global");
}

fn command(bytes: &[u8]) {
    let parsed = match command::parse(bytes) {
        Ok(parsed) => parsed,
        Err(error) => return loggable(error),
    };
    assert!(bytes.len() <= command::MAX_LENGTH && bytes.is_ascii());
    if let Command::Call(id, _) | Command::Dump { id, .. } = parsed {
        assert!(id < command::IDS);
    }
    match parsed {
        Command::LogLevel(level) => assert!(level <= command::MAX_LOG_LEVEL),
        Command::Call(_, Call::Read(_, length)) => assert!((1..=4).contains(&length)),
        Command::Call(_, Call::Write(_, length, value)) => {
            assert!((1..=2).contains(&length) && value >> (8 * length) == 0);
        }
        Command::Call(_, Call::SetUser(id, _)) => assert!((1..=5).contains(&id)),
        _ => (),
    }
}

fn firmware(bytes: &[u8]) {
    let file = match Script::check(bytes) {
        Ok(file) => file,
        Err(error) => return loggable(error),
    };
    let (mut seen, mut last_line) = (script::Summary::default(), 0);
    for (line, step) in file.steps() {
        assert!(line > last_line);
        last_line = line;
        seen.add(&step);
        // The other addresses are the general call and I2C's own.
        assert!(step.device().is_none_or(|it| (0x08..=0x77).contains(&it)));
        let (write, mask) = match step {
            Step::Write(write) => (write, write.access.max_value()),
            Step::Update { write, mask }
            | Step::Poll {
                until: write, mask, ..
            } => (write, mask),
            Step::Burst(_) | Step::Delay { .. } => continue,
        };
        assert!(write.register <= write.access.max_register());
        assert!(write.value & !mask == 0 && mask <= write.access.max_value());
    }
    assert_eq!(seen, file.summary());
    assert!(seen.delay_ms() + seen.poll_ms <= script::MAX_DELAY_MS);
}

fn hdr(bytes: &[u8]) {
    let mut packet: hdr::Packet = [0; 36];
    packet
        .iter_mut()
        .zip(bytes)
        .for_each(|(to, from)| *to = *from);
    let Some(metadata) = hdr::decode(&packet) else {
        return assert!(packet[1] != 0x87 || packet[4..6] != [1, 26] || packet[7] & 7 != 0);
    };
    let word = |at: usize| u16::from_le_bytes([packet[at], packet[at + 1]]);
    let [green, blue, red] = metadata.primaries;
    assert!(red[0] >= green[0].max(blue[0]) && green[1] >= blue[1]);

    let mut both = [
        metadata.primaries,
        [8, 12, 16].map(|at| [word(at), word(at + 2)]),
    ];
    both.iter_mut().for_each(|primaries| primaries.sort());
    assert_eq!(both[0], both[1]);
    assert_eq!([metadata.max_cll, metadata.max_fall], [word(28), word(30)]);
}

fn script(bytes: &[u8]) {
    if Script::check(bytes).is_err() {
        return;
    }
    let scratch = Scratch::new("script", bytes);
    assert!(scratch.run("senctl script explain @/in").is_some());
    let import = "senctl script import @/in --size 64x64 --bus-code 0x200f -o @/out";
    if scratch.run(import).is_none() {
        return;
    }
    // What it writes is for the module to load.
    for entry in fs::read_dir(scratch.0.join("out")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|kind| kind == "txt") {
            Script::check(&fs::read(path).unwrap()).unwrap();
        }
    }
}

/// A file in any vendor's form that can be read can be explained.
fn vendor(bytes: &[u8]) {
    let scratch = Scratch::new("vendor", bytes);
    for table in [
        "",
        " --table 1",
        " --table 2 --widths 16,16 --byte-order low-first",
    ] {
        let run =
            |command| scratch.run(&format!("senctl script {command} @/in --address 9{table}"));
        if run("convert").is_some() {
            assert!(run("explain").is_some());
        }
        scratch.run(&format!("senctl sensor new @/in{table}"));
    }
    scratch.run("senctl sensor new @/in --like imx335");
}

/// What can be checked can be built, into a file that the module takes.
fn description(bytes: &[u8]) {
    let scratch = Scratch::new("description", bytes);
    let is_valid = scratch.run("senctl sensor check @/in").is_some();
    assert_eq!(
        scratch.run("senctl sensor build @/in -o @/out").is_some(),
        is_valid
    );
    scratch.run("senctl sensor helper @/in");
    for entry in fs::read_dir(scratch.0.join("out")).into_iter().flatten() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|kind| kind == "sen") {
            assert!(takes_every_setting(&fs::read(path).unwrap()));
        }
    }
}

/// The checksum is put right, or nothing behind it would be reached.
fn sensor(bytes: &[u8]) {
    takes_every_setting(bytes);
    if let Some(body) = bytes.get(description::HEADER..) {
        let checksum = description::checksum(body).to_le_bytes();
        takes_every_setting(&[&bytes[..8], &checksum, body].concat());
    }
}

/// Tells whether the module takes `file`. If so, all that the core can ask for must fit the
/// registers.
fn takes_every_setting(file: &[u8]) -> bool {
    let Some(checked) = CheckedFile::check(file, &mut loggable) else {
        return false;
    };
    let (chip, samples) = (checked.chip, [0, 1, 2, 777, 1001, 4097, 65_537, u32::MAX]);
    for mode in checked.modes() {
        let timing = mode.timing;
        for line in samples.map(|it| timing.with_line(it)) {
            assert!(chip
                .line_length
                .is_none_or(|it| it.encode(line.line_counts()).is_some()));
        }
        assert!(description::rows(file, mode.setup).count() <= description::MAX_SIZE);
        for length in samples.map(|it| timing.fit_frame(it)) {
            let frame = timing.counts(length);
            assert!(
                length >= mode.size[1]
                    && chip
                        .frame_length
                        .is_none_or(|it| it.encode(frame).is_some())
            );
            for [lines, short] in samples.map(|it| timing.fit(length, [it, it / 3])) {
                let is_taken = chip
                    .short_exposure
                    .and_then(|it| it.encode(timing.counts(short)))
                    .is_some();
                assert!(timing.short_margin.is_none() || is_taken && short < lines);
                let shutter = chip.shutter(timing.counts(lines), frame);
                assert!(
                    lines <= length && chip.exposure.is_none_or(|it| it.encode(shutter).is_some())
                );
            }
        }
    }
    let none = || Stage {
        law: Law::Linear(1),
        max: 1,
        precision: 1,
        steps: Vec::new(),
    };
    let [analogue, digital] =
        (chip.gain).map(|it| it.map_or_else(none, |it| it.stage(it.steps.iter(file).collect())));
    let unit = match analogue.law {
        Law::Linear(unit) if chip.fills_steps => Some(unit),
        _ => None,
    };
    let amplifiers = Amplifiers {
        analogue,
        digital,
        unit,
    };
    for control in chip.controls.iter(file) {
        for value in control.limits {
            let bits = control
                .poke(value)
                .map(|it| it.value >> it.mask.trailing_zeros());
            assert!(bits.map_or(control.items.len() > value as usize, |it| it == value));
        }
    }
    let asked = samples.map(|code| Gain {
        analogue: amplifiers.analogue.quantise(code),
        digital: amplifiers.digital.quantise(code),
    });
    for gain in samples
        .map(|ratio| amplifiers.split(ratio))
        .into_iter()
        .chain(asked)
        .map(|it| amplifiers.codes(it))
    {
        for (amplifier, code) in chip.gain.iter().zip([gain.analogue, gain.digital]) {
            assert!(amplifier.is_none_or(|it| if it.steps.is_empty() {
                it.fields
                    .iter(file)
                    .all(|field| field.encode(code).is_some())
            } else {
                it.steps.iter(file).any(|step| step == code)
            }));
        }
    }
    true
}

/// Each input that ever broke a check is kept in `seeds/`, beside the examples.
#[test]
fn every_seed_passes() {
    for (name, check) in PARSERS {
        let seeds: Vec<_> = fs::read_dir(format!("seeds/{name}")).unwrap().collect();
        assert!(!seeds.is_empty());
        for seed in seeds {
            check(&fs::read(seed.unwrap().path()).unwrap());
        }
    }
}
