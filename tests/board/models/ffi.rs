// SPDX-License-Identifier: GPL-2.0

//! The boundary with the board's C code. `model.h` is the other half of every declaration here.
//!
//! The board passes a model only from [`sim_model_new`] until [`sim_model_free`], with the chip
//! that it put the model in. Its lock makes the calls one at a time, and a model's own calls
//! lead only to models further down the tree of buses. So the entry points can take references.

use core::{fmt, fmt::Write, ptr, slice};

use kernel::{device::property::FwNode, prelude::*, str::Formatter, types::Opaque};

use crate::chip::{Chip, Frame, Nanos, Packet, PinKind, World};
use crate::picture::{Layout, Packing, Picture};

/// `struct sim_model`.
type Model = KBox<dyn Chip>;

/// `struct sim_chip`.
#[repr(transparent)]
struct SimChip(Opaque<c_void>);

/// `struct sim_frame`.
#[repr(C)]
struct SimFrame {
    link_freq: u64,
    duration: Nanos,
    width: u32,
    height: u32,
    vc: u8,
    data_type: u8,
    lanes: u8,
    cphy: bool,
    gated_clock: bool,
    embedded_rows: u8,
    picture: PictureSlot,
}

#[repr(C)]
union PictureSlot {
    picture: Picture,
    words: [u64; 4],
}

static_assert!(size_of::<PictureSlot>() == size_of::<[u64; 4]>());

/// `struct sim_packet`.
#[repr(C)]
union SimPacket {
    packet: Packet,
    words: [u64; 10],
}

static_assert!(size_of::<SimPacket>() == size_of::<[u64; 10]>());

extern "C" {
    fn sim_now() -> u64;
    fn sim_mul_div(a: u64, b: u64, divisor: u64) -> u64;
    fn sim_chip_set_output(chip: *mut c_void, pin: u32, level: u32);
    fn sim_chip_frame_start(chip: *mut c_void, port: u32, frame: *const c_void);
    fn sim_chip_frame_end(chip: *mut c_void, port: u32, vc: u8);
    fn sim_chip_set_clock_lane(chip: *mut c_void, port: u32, running: bool);
    fn sim_chip_send_up(chip: *mut c_void, packet: *const c_void);
    fn sim_chip_send_down(chip: *mut c_void, port: u32, packet: *const c_void);
    fn sim_chip_bus_start(chip: *mut c_void, port: u32, address: u8, read: bool) -> bool;
    fn sim_chip_bus_write(chip: *mut c_void, port: u32, byte: u8) -> bool;
    fn sim_chip_bus_read(chip: *mut c_void, port: u32) -> u8;
    fn sim_chip_note(chip: *mut c_void, what: *const c_char, value: u32);
    fn sim_chip_violation(chip: *mut c_void, text: *const c_char, len: usize);
}

/// `a * b / divisor` without overflow on the way; `u64::MAX` for a divisor of 0.
pub(crate) fn mul_div(a: u64, b: u64, divisor: u64) -> u64 {
    // SAFETY: This is arithmetic, defined for all arguments.
    unsafe { sim_mul_div(a, b, divisor) }
}

// A `&SimChip` exists only during a call from the board, so its lock is held.
impl World for &SimChip {
    fn now(&self) -> Nanos {
        // SAFETY: The board's lock is held.
        unsafe { sim_now() }
    }

    fn set_output(&mut self, pin: usize, level: u32) {
        // SAFETY: The board's lock is held, and the callee checks `pin`.
        unsafe { sim_chip_set_output(self.0.get(), pin as u32, level) }
    }

    fn frame_start(&mut self, port: u32, frame: &Frame) {
        self.send_up(Packet::FrameStart {
            port,
            frame: *frame,
        });
        let frame = SimFrame {
            link_freq: frame.link.frequency,
            duration: frame.duration,
            width: frame.width,
            height: frame.height,
            vc: frame.vc,
            data_type: frame.data_type,
            lanes: frame.link.lanes,
            cphy: frame.link.cphy,
            gated_clock: frame.link.gated_clock,
            embedded_rows: frame.embedded_rows,
            picture: PictureSlot {
                picture: frame.picture,
            },
        };
        // SAFETY: The board's lock is held, and the callee checks `port` and copies the frame.
        unsafe { sim_chip_frame_start(self.0.get(), port, ptr::from_ref(&frame).cast()) }
    }

    fn frame_end(&mut self, port: u32, vc: u8) {
        self.send_up(Packet::FrameEnd { port, vc });
        // SAFETY: The board's lock is held, and the callee checks `port`.
        unsafe { sim_chip_frame_end(self.0.get(), port, vc) }
    }

    fn set_clock_lane(&mut self, port: u32, running: bool) {
        // SAFETY: The board's lock is held, and the callee checks `port`.
        unsafe { sim_chip_set_clock_lane(self.0.get(), port, running) }
    }

    fn send_up(&mut self, packet: Packet) {
        let packet = SimPacket { packet };
        // SAFETY: The board's lock is held, and the callee copies the packet.
        unsafe { sim_chip_send_up(self.0.get(), ptr::from_ref(&packet).cast()) }
    }

    fn send_down(&mut self, port: u32, packet: Packet) {
        let packet = SimPacket { packet };
        // SAFETY: The board's lock is held, and the callee copies the packet.
        unsafe { sim_chip_send_down(self.0.get(), port, ptr::from_ref(&packet).cast()) }
    }

    fn bus_start(&mut self, port: u32, address: u8, read: bool) -> bool {
        // SAFETY: The board's lock is held, and no call to a model below this one is under way.
        unsafe { sim_chip_bus_start(self.0.get(), port, address, read) }
    }

    fn bus_write(&mut self, port: u32, byte: u8) -> bool {
        // SAFETY: The board's lock is held, and no call to a model below this one is under way.
        unsafe { sim_chip_bus_write(self.0.get(), port, byte) }
    }

    fn bus_read(&mut self, port: u32) -> u8 {
        // SAFETY: The board's lock is held, and no call to a model below this one is under way.
        unsafe { sim_chip_bus_read(self.0.get(), port) }
    }

    fn note(&mut self, what: &'static CStr, value: u32) {
        // SAFETY: The board's lock is held, and `what` lives as long as the log that keeps it.
        unsafe { sim_chip_note(self.0.get(), what.as_char_ptr(), value) }
    }

    fn violation(&mut self, text: &dyn fmt::Display) {
        let mut line = [0; 96];
        let len = print_into(&mut line, |out| write!(out, "{text}"));
        // SAFETY: The board's lock is held, and the callee copies the first `len` bytes of `line`.
        unsafe { sim_chip_violation(self.0.get(), line.as_ptr(), len) }
    }
}

/// Returns how much of `buffer` was used: all of it if the text did not fit.
fn print_into(buffer: &mut [u8], print: impl FnOnce(&mut dyn Write) -> fmt::Result) -> usize {
    let size = buffer.len();
    let mut out = Formatter::new(buffer);
    print(&mut out).map_or(size, |()| out.bytes_written())
}

/// # Safety
///
/// `name` points to a C string.
#[no_mangle]
unsafe extern "C" fn sim_model_new(name: *const c_char, node: &FwNode) -> *mut Model {
    // SAFETY: The caller passes a C string, which is not kept.
    let name = unsafe { CStr::from_char_ptr(name) };
    crate::build(name, node)
        .and_then(|model| Ok(KBox::new(model, GFP_KERNEL)?))
        .map_or_else(Error::to_ptr, KBox::into_raw)
}

/// # Safety
///
/// `model` came from [`sim_model_new`], and is not used again.
#[no_mangle]
unsafe extern "C" fn sim_model_free(model: *mut Model) {
    // SAFETY: `sim_model_new` got the pointer from `KBox::into_raw`, and the caller gives it up.
    drop(unsafe { KBox::from_raw(model) });
}

/// # Safety
///
/// As for [`sim_frame_draw_rows`].
#[no_mangle]
unsafe extern "C" fn sim_frame_draw(frame: &SimFrame, buffer: *mut u8, size: usize) {
    // SAFETY: The caller has the same obligations.
    unsafe { sim_frame_draw_rows(frame, buffer, size, 0, Packing::Low) }
}

/// # Safety
///
/// `frame` is a copy of one that a model sent. `buffer` has `size` initialised bytes, which the
/// kernel does not otherwise touch during the call.
#[no_mangle]
unsafe extern "C" fn sim_frame_draw_rows(
    frame: &SimFrame,
    buffer: *mut u8,
    size: usize,
    stride: usize,
    packing: Packing,
) {
    // SAFETY: `World::frame_start` set this field of the union.
    let picture = unsafe { frame.picture.picture };
    // SAFETY: The caller lends these bytes. User space may have them mapped, but drawing only
    // stores and copies them, and no decision depends on what they hold.
    let buffer = unsafe { slice::from_raw_parts_mut(buffer, size) };
    let layout = Layout {
        width: frame.width as usize,
        height: frame.height as usize,
        stride,
        packing,
    };
    picture.draw(&layout, buffer);
}

#[no_mangle]
extern "C" fn sim_model_pin(
    model: &Model,
    pin: u32,
    kind: &mut core::mem::MaybeUninit<PinKind>,
) -> *const c_char {
    model.pins().get(pin as usize).map_or(ptr::null(), |info| {
        kind.write(info.1);
        info.0.as_char_ptr()
    })
}

#[no_mangle]
extern "C" fn sim_model_set_input(model: &mut Model, mut chip: &SimChip, pin: u32, level: u32) {
    model.set_input(&mut chip, pin as usize, level);
}

#[no_mangle]
extern "C" fn sim_model_i2c_start(
    model: &mut Model,
    mut chip: &SimChip,
    address: u8,
    read: bool,
) -> bool {
    model.i2c_start(&mut chip, address, read)
}

#[no_mangle]
extern "C" fn sim_model_i2c_write(model: &mut Model, mut chip: &SimChip, byte: u8) -> bool {
    model.i2c_write(&mut chip, byte)
}

#[no_mangle]
extern "C" fn sim_model_i2c_read(model: &mut Model, mut chip: &SimChip) -> u8 {
    model.i2c_read(&mut chip)
}

/// # Safety
///
/// `packet` is a copy of one that a model sent.
#[no_mangle]
unsafe extern "C" fn sim_model_receive(
    model: &mut Model,
    mut chip: &SimChip,
    port: u32,
    packet: &SimPacket,
) {
    // SAFETY: `World::send_up` and `World::send_down` set this field of the union.
    model.receive(&mut chip, port, unsafe { &packet.packet });
}

/// # Safety
///
/// `line` points to a C string.
#[no_mangle]
unsafe extern "C" fn sim_model_command(
    model: &mut Model,
    mut chip: &SimChip,
    line: *const c_char,
) -> c_int {
    // SAFETY: The caller passes a C string, which is not kept.
    let line = unsafe { CStr::from_char_ptr(line) };
    crate::command::with_words(line, |words| model.command(&mut chip, words))
        .map_or_else(Error::to_errno, |()| 0)
}

#[no_mangle]
extern "C" fn sim_model_deadline(model: &Model) -> u64 {
    model.deadline().unwrap_or(u64::MAX)
}

#[no_mangle]
extern "C" fn sim_model_run(model: &mut Model, mut chip: &SimChip) {
    model.run(&mut chip);
}

#[no_mangle]
extern "C" fn sim_model_next_register(model: &Model, address: &mut u32, value: &mut u8) -> bool {
    let Some(found) = model.next_register(*address) else {
        return false;
    };
    (*address, *value) = found;
    true
}

/// # Safety
///
/// `text` has room for `size` bytes, or `size` is 0.
#[no_mangle]
unsafe extern "C" fn sim_model_describe(model: &Model, text: *mut u8, size: usize) -> usize {
    if size == 0 {
        return 0;
    }
    // SAFETY: The caller lends `size` bytes, which are initialised before they become a slice.
    let text = unsafe {
        text.write_bytes(0, size);
        slice::from_raw_parts_mut(text, size)
    };
    print_into(text, |out| model.describe(out))
}
