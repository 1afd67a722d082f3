// SPDX-License-Identifier: GPL-2.0

//! Stand-ins, in the carried `bindings` crate, for the C functions through which Rust prints.
//!
//! Their callers pass a `core::fmt::Arguments` for `%pA`. A kernel without Rust does not know
//! that, and one with Rust may have another compiler's idea of the type. So these take exactly
//! what those callers pass, and do the formatting themselves.

use crate::bindings_raw::{self as c, device, fwnode_handle, seq_file};
use core::fmt::{self, Arguments, Write};
use ffi::{c_char, c_int, c_void};

/// A message, cut to fit, with a NUL after it.
struct Line {
    bytes: [u8; 384],
    len: usize,
}

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.bytes.len() - 1;
        for (place, byte) in self.bytes[self.len..room].iter_mut().zip(text.bytes()) {
            *place = byte;
            self.len += 1;
        }
        Ok(())
    }
}

/// # Safety
///
/// `arguments` must point to an `Arguments`.
unsafe fn with_text<R>(arguments: *const c_void, print: impl FnOnce(*const c_char) -> R) -> R {
    let mut line = Line {
        bytes: [0; 384],
        len: 0,
    };
    // SAFETY: The caller guarantees it. What could not be formatted is left out.
    let _ = line.write_fmt(unsafe { *arguments.cast::<Arguments<'_>>() });
    print(line.bytes.as_ptr())
}

/// # Safety
///
/// `format` must start with a level's two bytes, and `name` be a C string. See [`with_text`].
pub unsafe fn _printk(format: *const c_char, name: *const c_char, arguments: *const c_void) {
    // SAFETY: The caller guarantees it.
    unsafe { with_text(arguments, |text| c::print_text(format, name, text)) }
}

/// # Safety
///
/// As for the C function, and see [`with_text`].
pub unsafe fn _dev_printk(
    level: *const c_char,
    dev: *const device,
    _format: *const c_char,
    arguments: *const c_void,
) {
    // SAFETY: The caller guarantees it.
    unsafe { with_text(arguments, |text| c::dev_print_text(level, dev, text)) }
}

/// # Safety
///
/// As for the C function, and see [`with_text`].
pub unsafe fn dev_err_probe(
    dev: *const device,
    error: c_int,
    _format: *const c_char,
    arguments: *const c_void,
) -> c_int {
    // SAFETY: The caller guarantees it.
    unsafe {
        with_text(arguments, |text| {
            c::dev_err_probe(dev, error, c"%s\n".as_ptr().cast(), text)
        })
    }
}

/// # Safety
///
/// As for the C function, and `arguments` must point to an `Arguments`.
pub unsafe fn seq_printf(file: *mut seq_file, _format: *const c_char, arguments: *const c_void) {
    struct File(*mut seq_file);

    impl Write for File {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            // SAFETY: The file is valid. One that overflows notes that, and is shown again.
            unsafe { c::seq_write(self.0, text.as_ptr().cast(), text.len()) };
            Ok(())
        }
    }

    // SAFETY: The caller guarantees it.
    let _ = File(file).write_fmt(unsafe { *arguments.cast::<Arguments<'_>>() });
}

/// Older kernels do not export this part of printing a node's path.
///
/// # Safety
///
/// The node must be valid.
pub unsafe fn fwnode_get_name_prefix(node: *const fwnode_handle) -> *const c_char {
    // SAFETY: The caller guarantees it, and a node has its operations.
    unsafe {
        let get = (*(*node).ops).get_name_prefix;
        get.map_or(core::ptr::null(), |get| get(node))
    }
}
