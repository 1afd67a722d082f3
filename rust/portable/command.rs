// SPDX-License-Identifier: GPL-2.0

//! The commands of `/proc/ctl_sen/cmd`. [`HELP`] gives their syntax.

mod words;

pub use words::{CommandError, MAX_LENGTH};

use super::timing::EXPOSURES;
use words::Words;

/// The number of channel ids.
pub const IDS: usize = 8;

/// The contents of `/proc/ctl_sen/help`.
pub const HELP: &str = "\
Usage: echo COMMAND > /proc/ctl_sen/cmd; cat /proc/ctl_sen/cmd
ID is 0 to 7. Numbers are decimal, 0x hexadecimal or 0 octal.
Exposure is in us, gain x1000, FPS x100. Modes count from 1.

dbg ID MASK [PARAM]     print; add up the masks that you want:
                          0x1 sensor info and status   0x2 board wiring
                          0x4 driver info              0x8 ten VD intervals
                          0x80 names and ids           0x20000 as dbg_lv PARAM
dbg_lv LEVEL            log 0 nothing, 1 errors, 2 warnings, 3 information
r_reg ID ADDR LEN       read a value of 1 to 4 bytes
r_sent ID ADDR LEN      what a sensor was last sent there, since its mode
w_reg ID ADDR LEN D0 D1 write 1 or 2 bytes; D0 is the low one, D1 the high
open ID
close ID
power ID on|off
chgmode ID MODE [FPS]   load a mode and start the sensor
chgmode ID auto WIDTH HEIGHT FPS [FRAMES [BITS]]
chgfps ID FPS           0 is the mode's default
sleep ID
wakeup ID
det ID                  plug detection
set ID SETTING...       settings on one line reach the same frame:
                          expt US [SHORT_US]   gain RATIO [SHORT_RATIO]
                          fps FPS              flip 0|1|2|3 (1 mirrors, 2 flips)
set ID userN [WORD...]  N is 1 to 5; up to 4 words go to the driver
get ID NAME             expt gain fps flip temp attr_basic attr_signal attr_cmdif
                          attr_if plug_info probe_sen sendrv_ver user1 to user5
get ID NAME [MODE]      speed mode_basic mode_lvds mode_mipi mode_para
                          mode_slvsec mode_dvi mode_tge
get ID modesel WIDTH HEIGHT FPS [FRAMES [BITS]]
quiet COMMAND           keep its output out of the kernel log
?                       this text
";

/// One line written to the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// `?`
    Help,
    /// `dbg_lv`
    LogLevel(u8),
    /// `dbg`
    Dump {
        /// The channel.
        id: usize,
        /// What to print.
        mask: u32,
        /// The argument of those bits of the mask that take one.
        param: Option<u32>,
    },
    /// A call into the table of one channel.
    Call(usize, Call),
}

/// An entry of the callback table, with its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    /// `open`
    Open,
    /// `close`
    Close,
    /// `power`
    Power(bool),
    /// `sleep`
    Sleep,
    /// `wakeup`
    Wakeup,
    /// `det`
    Detect,
    /// `r_reg`, with the address and the length.
    Read(u16, u8),
    /// `r_sent`, with the address and the length.
    ReadSent(u16, u8),
    /// `w_reg`, with the address, the length and the value.
    Write(u16, u8, u32),
    /// `chgmode`, with the mode's index from 0 and the frame rate.
    ChangeMode(usize, u32),
    /// `chgmode ID auto`
    ChangeModeTo(ModeRequest),
    /// `set`, and also `chgfps`.
    Set(Request),
    /// `set ID userN`, with N.
    SetUser(u8, UserData),
    /// `get`, with the mode's index from 0 unless the current one is meant.
    Get(Get, Option<usize>),
}

/// Settings to change together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// The long and the short exposure, in microseconds.
    pub expt: [Option<u32>; EXPOSURES],
    /// The gains of the long and the short exposure, in thousandths.
    pub gain: [Option<u32>; EXPOSURES],
    /// The frame rate, in hundredths.
    pub fps: Option<u32>,
    /// The orientation.
    pub flip: Option<Flip>,
}

/// How the picture is turned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flip {
    /// Left and right are swapped.
    pub horizontal: bool,
    /// Top and bottom are swapped.
    pub vertical: bool,
}

impl Flip {
    /// No flip in either direction.
    pub const NONE: Self = Self {
        horizontal: false,
        vertical: false,
    };

    /// Returns the vendor's number: 1 for horizontal, plus 2 for vertical.
    pub fn bits(self) -> u32 {
        u32::from(self.horizontal) | (u32::from(self.vertical) << 1)
    }
}

/// What a mode has to offer at least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModeRequest {
    /// Pixels in a row, after the receiver's crop.
    pub width: u32,
    /// Rows, after the receiver's crop.
    pub height: u32,
    /// The frame rate, in hundredths.
    pub fps: u32,
    /// The exact number of exposures in a frame.
    pub frames: u32,
    /// The exact bits in a pixel, if that matters.
    pub depth: Option<u32>,
}

/// The data of a user-defined id. Words that were not given are 0.
pub type UserData = [u32; 4];

/// The ids that `get_cfg` takes, named as in the vendor's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Get {
    Expt,
    Gain,
    AttrBasic,
    AttrSignal,
    AttrCmdif,
    AttrIf,
    Temp,
    Fps,
    Speed,
    Modesel(ModeRequest),
    ModeBasic,
    ModeLvds,
    ModeMipi,
    ModePara,
    ModeSlvsec,
    ModeDvi,
    ModeTge,
    PlugInfo,
    ProbeSen,
    SendrvVer,
    FlipType,
    /// `USER_DEFINE1` to `USER_DEFINE5`.
    User(u8),
}

const CHANNEL_RECORDS: [(&str, Get); 12] = [
    ("expt", Get::Expt),
    ("gain", Get::Gain),
    ("attr_basic", Get::AttrBasic),
    ("attr_signal", Get::AttrSignal),
    ("attr_cmdif", Get::AttrCmdif),
    ("attr_if", Get::AttrIf),
    ("temp", Get::Temp),
    ("fps", Get::Fps),
    ("plug_info", Get::PlugInfo),
    ("probe_sen", Get::ProbeSen),
    ("sendrv_ver", Get::SendrvVer),
    ("flip", Get::FlipType),
];

const MODE_RECORDS: [(&str, Get); 8] = [
    ("speed", Get::Speed),
    ("mode_basic", Get::ModeBasic),
    ("mode_lvds", Get::ModeLvds),
    ("mode_mipi", Get::ModeMipi),
    ("mode_para", Get::ModePara),
    ("mode_slvsec", Get::ModeSlvsec),
    ("mode_dvi", Get::ModeDvi),
    ("mode_tge", Get::ModeTge),
];

const USER_IDS: [(&str, u8); 5] = [
    ("user1", 1),
    ("user2", 2),
    ("user3", 3),
    ("user4", 4),
    ("user5", 5),
];

/// The highest log level.
pub const MAX_LOG_LEVEL: u8 = 3;

/// Reads one command. Blanks around and between its words do not matter.
pub fn parse(line: &[u8]) -> Result<Command, CommandError<'_>> {
    let mut words = Words::new(line)?;
    let command = match words.word("a command")? {
        "?" | "help" => Command::Help,
        "dbg_lv" => Command::LogLevel(words.number("LEVEL", 0, MAX_LOG_LEVEL)?),
        "dbg" => Command::Dump {
            id: id(&mut words)?,
            mask: words.any("MASK")?,
            param: words.optional("PARAM")?,
        },
        name => {
            let arguments = call(name).ok_or(CommandError::Unknown("command", name))?;
            Command::Call(id(&mut words)?, arguments(&mut words)?)
        }
    };
    words.end()?;
    Ok(command)
}

type Arguments = for<'a> fn(&mut Words<'a>) -> Result<Call, CommandError<'a>>;

fn call(name: &str) -> Option<Arguments> {
    Some(match name {
        "open" => |_| Ok(Call::Open),
        "close" => |_| Ok(Call::Close),
        "sleep" => |_| Ok(Call::Sleep),
        "wakeup" => |_| Ok(Call::Wakeup),
        "det" => |_| Ok(Call::Detect),
        "power" => |words| match words.word("on or off")? {
            "on" | "1" => Ok(Call::Power(true)),
            "off" | "0" => Ok(Call::Power(false)),
            other => Err(CommandError::Unknown("power state", other)),
        },
        "r_reg" => |words| Ok(Call::Read(address(words)?, words.number("LEN", 1, 4)?)),
        "r_sent" => |words| Ok(Call::ReadSent(address(words)?, words.number("LEN", 1, 4)?)),
        "w_reg" => write,
        "chgmode" => |words| {
            if words.accept("auto") {
                Ok(Call::ChangeModeTo(mode_request(words)?))
            } else {
                Ok(Call::ChangeMode(
                    mode(words)?,
                    words.optional("FPS")?.unwrap_or(0),
                ))
            }
        },
        "chgfps" => |words| {
            Ok(Call::Set(Request {
                fps: Some(words.any("FPS")?),
                ..Request::default()
            }))
        },
        "set" => set,
        "get" => get,
        _ => return None,
    })
}

fn lookup<T: Copy>(names: &[(&str, T)], name: &str) -> Option<T> {
    names
        .iter()
        .find(|entry| entry.0 == name)
        .map(|entry| entry.1)
}

fn id<'a>(words: &mut Words<'a>) -> Result<usize, CommandError<'a>> {
    const LAST: u8 = IDS as u8 - 1;
    words.number("ID", 0, LAST).map(usize::from)
}

fn address<'a>(words: &mut Words<'a>) -> Result<u16, CommandError<'a>> {
    words.number("ADDR", 0, u16::MAX)
}

fn mode<'a>(words: &mut Words<'a>) -> Result<usize, CommandError<'a>> {
    Ok(words.number("MODE", 1, u8::MAX)?.saturating_sub(1).into())
}

fn mode_request<'a>(words: &mut Words<'a>) -> Result<ModeRequest, CommandError<'a>> {
    Ok(ModeRequest {
        width: words.any("WIDTH")?,
        height: words.any("HEIGHT")?,
        fps: words.any("FPS")?,
        frames: words.optional("FRAMES")?.unwrap_or(1),
        depth: words.optional("BITS")?,
    })
}

fn write<'a>(words: &mut Words<'a>) -> Result<Call, CommandError<'a>> {
    let (address, len) = (address(words)?, words.number("LEN", 1, 2)?);
    let (low, high) = (words.number("D0", 0, 0xff)?, words.number("D1", 0, 0xff)?);
    let high = if len == 2 { high } else { 0 };
    Ok(Call::Write(
        address,
        len,
        u16::from_le_bytes([low, high]).into(),
    ))
}

fn set<'a>(words: &mut Words<'a>) -> Result<Call, CommandError<'a>> {
    let mut name = words.word("a setting")?;
    if let Some(number) = lookup(&USER_IDS, name) {
        let mut data = UserData::default();
        for word in &mut data {
            *word = words.optional("WORD")?.unwrap_or(0);
        }
        return Ok(Call::SetUser(number, data));
    }

    let mut request = Request::default();
    loop {
        match name {
            "expt" if request.expt == [None; EXPOSURES] => {
                request.expt = [Some(words.any("US")?), words.optional("SHORT_US")?];
            }
            "gain" if request.gain == [None; EXPOSURES] => {
                request.gain = [Some(words.any("RATIO")?), words.optional("SHORT_RATIO")?];
            }
            "fps" if request.fps.is_none() => request.fps = Some(words.any("FPS")?),
            "flip" if request.flip.is_none() => {
                let bits: u8 = words.number("flip", 0, 3)?;
                request.flip = Some(Flip {
                    horizontal: bits & 1 != 0,
                    vertical: bits & 2 != 0,
                });
            }
            _ => return Err(CommandError::Unknown("or repeated setting", name)),
        }
        match words.next() {
            Some(next) => name = next,
            None => return Ok(Call::Set(request)),
        }
    }
}

fn get<'a>(words: &mut Words<'a>) -> Result<Call, CommandError<'a>> {
    let name = words.word("NAME")?;
    if name == "modesel" {
        return Ok(Call::Get(Get::Modesel(mode_request(words)?), None));
    }
    if let Some(record) = lookup(&MODE_RECORDS, name) {
        let mode = words.has_number().then(|| mode(words)).transpose()?;
        return Ok(Call::Get(record, mode));
    }
    let record = lookup(&CHANNEL_RECORDS, name).or(lookup(&USER_IDS, name).map(Get::User));
    Ok(Call::Get(
        record.ok_or(CommandError::Unknown("record", name))?,
        None,
    ))
}
