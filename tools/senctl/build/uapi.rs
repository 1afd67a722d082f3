// SPDX-License-Identifier: GPL-2.0

//! Runs bindgen over the kernel's V4L2 and media headers.
//!
//! It is the program, which the module needs too. The crate would have to be compiled first.

use std::{env, fs, io, path::Path, process::Command};

/// The requests that senctl and the tests' programs make.
const REQUESTS: &str = "
    MEDIA_IOC_ENUM_ENTITIES MEDIA_IOC_ENUM_LINKS MEDIA_IOC_SETUP_LINK
    VIDIOC_QUERYCAP VIDIOC_ENUM_FMT VIDIOC_G_FMT VIDIOC_S_FMT
    VIDIOC_REQBUFS VIDIOC_QUERYBUF VIDIOC_QBUF VIDIOC_DQBUF VIDIOC_STREAMON VIDIOC_STREAMOFF
    VIDIOC_G_CTRL VIDIOC_S_CTRL VIDIOC_G_EXT_CTRLS VIDIOC_S_EXT_CTRLS
    VIDIOC_SUBSCRIBE_EVENT VIDIOC_DQEVENT VIDIOC_DBG_G_REGISTER VIDIOC_DBG_S_REGISTER
    VIDIOC_SUBDEV_S_CLIENT_CAP VIDIOC_SUBDEV_G_FMT VIDIOC_SUBDEV_S_FMT
    VIDIOC_SUBDEV_G_SELECTION VIDIOC_SUBDEV_S_SELECTION
    VIDIOC_SUBDEV_G_ROUTING VIDIOC_SUBDEV_S_ROUTING
    VIDIOC_SUBDEV_QUERY_DV_TIMINGS VIDIOC_SUBDEV_S_DV_TIMINGS";

/// The headers of `linux/` that `LINUX_HEADERS` replaces.
const HEADERS: [&str; 8] = [
    "media.h",
    "media-bus-format.h",
    "v4l2-common.h",
    "v4l2-controls.h",
    "v4l2-mediabus.h",
    "v4l2-subdev.h",
    "videodev2.h",
    "const.h",
];

/// A tree's headers mark pointers with `__user`, which installed ones have lost.
const INCLUDES: &str = "\
#define __user
#include <linux/videodev2.h>
#include <linux/v4l2-subdev.h>
#include <linux/media.h>
";

/// Stands in for the C library's `<sys/time.h>`, so that a time has 64 bits on every machine
/// and a cross build needs no other headers than the kernel's.
const TIME: &str = "\
#include <linux/time_types.h>
#define timeval __kernel_sock_timeval
#define timespec __kernel_timespec
";

/// Only headers from Linux 6.10 on have routing in its present form.
const AGE_TEST: &str =
    "typedef char recent[sizeof(((struct v4l2_subdev_routing *)0)->len_routes)];\n";

const NO_BINDGEN: &str = "senctl needs the program bindgen, and libclang: \
    'apt install bindgen libclang-dev'. BINDGEN can name the program";

const TOO_OLD: &str = "the kernel's headers lack V4L2's routing: senctl needs those of Linux 6.10 \
    or later. Install a newer linux-libc-dev, or set LINUX_HEADERS to the absolute path of a \
    folder that has include/uapi, such as a kernel's source or /usr/src/linux-headers-*-common";

const FAILED: &str = "bindgen failed. It needs libclang and the kernel's headers for the target: \
    'apt install libclang-dev linux-libc-dev'. BINDGEN_EXTRA_CLANG_ARGS can give it a --sysroot";

/// Returns C that makes a constant of a macro, since bindgen cannot expand `_IOWR`.
fn constant(name: &str) -> String {
    format!("enum {{ the_{name} = {name} }};\n#undef {name}\nconst __u32 {name} = the_{name};\n")
}

/// Fills the folder that is searched before the system's.
fn prepare(folder: &Path) -> io::Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder.join("sys"))?;
    fs::write(folder.join("sys/time.h"), TIME)?;
    let Some(tree) = env::var_os("LINUX_HEADERS").filter(|tree| !tree.is_empty()) else {
        return Ok(());
    };
    let linux = folder.join("linux");
    fs::create_dir(&linux)?;
    fs::write(linux.join("compiler.h"), "")?;
    for name in HEADERS {
        let header = Path::new(&tree).join("include/uapi/linux").join(name);
        fs::copy(&header, linux.join(name)).map_err(|error| {
            io::Error::other(format!("LINUX_HEADERS: {}: {error}", header.display()))
        })?;
    }
    Ok(())
}

/// Writes `uapi.rs` into `out`. Bindgen takes the target from Cargo's `TARGET`.
pub fn generate(out: &Path) -> io::Result<()> {
    for name in ["BINDGEN", "BINDGEN_EXTRA_CLANG_ARGS", "LINUX_HEADERS"] {
        println!("cargo::rerun-if-env-changed={name}");
    }
    let (folder, header) = (out.join("include"), out.join("uapi.h"));
    prepare(&folder)?;
    let constants = String::from_iter(REQUESTS.split_whitespace().map(constant));
    fs::write(&header, [INCLUDES, AGE_TEST, &constants].concat())?;

    let program = env::var_os("BINDGEN").unwrap_or("bindgen".into());
    let result = Command::new(&program)
        .arg(&header)
        .args(["--allowlist-type", "(v4l2|media)_.*"])
        .args(["--allowlist-var", "(V4L2|VIDIOC|MEDIA)_.*"])
        .args(["--with-derive-default", "--no-prepend-enum-name"])
        .args(["--no-doc-comments", "--output"])
        .arg(out.join("uapi.rs"))
        .args(["--", "-I"])
        .arg(&folder)
        .output()
        .map_err(|error| {
            io::Error::other(format!("cannot run {program:?}: {error}; {NO_BINDGEN}"))
        })?;
    let said = String::from_utf8_lossy(&result.stderr);
    match result.status.success() {
        true => Ok(()),
        false if said.contains("v4l2_subdev_routing") => Err(io::Error::other(TOO_OLD)),
        false => Err(io::Error::other(format!("{FAILED}\n\n{said}"))),
    }
}
