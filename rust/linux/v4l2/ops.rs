// SPDX-License-Identifier: GPL-2.0

//! The operations of a subdevice, and the C tables that lead to them.

use super::{
    controls::{Change, Handler},
    Context, Endpoint, Format, FrameEntry, Rect, Size, State, Subdev, Target,
};
use crate::linux::bindings::{self, v4l2_subdev, v4l2_subdev_state};
use core::{marker::PhantomData, mem};
use kernel::{
    error::from_result,
    prelude::*,
    sync::barrier::{smp_mb, Full},
};

/// What a subdevice is, to the media controller.
pub(crate) enum Function {
    /// An image sensor.
    Sensor,
}

/// The direction of a pad.
#[derive(Clone, Copy)]
pub(crate) enum Pad {
    /// Data leaves here.
    Source,
}

/// Which state a request is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Which {
    /// A user's scratch copy, which must not touch the device.
    Try,
    /// The device's own.
    Active,
}

/// A subdevice driver. Every method runs with the subdevice locked.
///
/// The core has checked that pads and streams exist.
pub(crate) trait Ops: Send + Sized + 'static {
    /// The entity's function.
    const FUNCTION: Function;

    /// Returns the pads, by index.
    fn pads(&self) -> &[Pad];

    /// Creates the controls.
    fn add_controls(&self, handler: &mut Handler) -> Result;

    /// Adjusts new control values to what the device can do together.
    fn try_controls(&self, change: &mut Change<'_>) -> Result;

    /// Applies new control values. After an error they keep their old ones.
    fn set_controls(&mut self, cx: Context<'_>, change: &Change<'_>) -> Result;

    /// Fills a new state with the default formats.
    fn init_state(&self, state: State<'_>) -> Result;

    /// Returns the `index`th bus code of `pad`.
    fn bus_code(&self, pad: u32, index: usize) -> Option<u32>;

    /// Returns the `index`th size that `pad` has with `code`.
    fn frame_size(&self, pad: u32, code: u32, index: usize) -> Option<Size>;

    /// Stores in `state` the format nearest to `wanted`.
    fn set_format(
        &mut self,
        cx: Context<'_>,
        state: State<'_>,
        which: Which,
        pad_stream: (u32, u32),
        wanted: Format,
    ) -> Result;

    /// Returns a rectangle.
    fn selection(&self, state: State<'_>, pad: u32, target: Target) -> Result<Rect>;

    /// Passes each stream that source pad `pad` sends to `add`.
    fn frame_desc(&self, pad: u32, add: &mut dyn FnMut(FrameEntry) -> Result) -> Result;

    /// Returns the wiring of `pad` and its link frequency in hertz.
    fn bus_config(&self, pad: u32) -> Result<(&Endpoint, u64)>;

    /// Starts the streams of the mask `streams` on `pad`.
    fn enable_streams(&mut self, cx: Context<'_>, pad: u32, streams: u64) -> Result;

    /// Stops them. This cannot fail, or the core would think them still running.
    fn disable_streams(&mut self, cx: Context<'_>, pad: u32, streams: u64);

    /// Prints the device's state to the kernel log.
    fn log_status(&mut self) -> Result;
}

/// The C tables for `T`.
///
/// They are installed only in a `Subdev<T>`, which its keeper holds while C can call
/// them. So in every function below, the first argument leads to a live `Subdev<T>`,
/// and the other pointers are valid and not shared, as the V4L2 core promises.
pub(super) struct Tables<T>(PhantomData<T>);

// Each function has the one safety requirement given on the type.
#[allow(clippy::missing_safety_doc)]
impl<T: Ops> Tables<T> {
    pub(super) const SUBDEV: bindings::v4l2_subdev_ops = bindings::v4l2_subdev_ops {
        core: &Self::CORE,
        video: &Self::VIDEO,
        pad: &Self::PAD,
        // SAFETY: The other tables are optional.
        ..unsafe { mem::zeroed() }
    };

    const CORE: bindings::v4l2_subdev_core_ops = bindings::v4l2_subdev_core_ops {
        log_status: Some(Self::log_status),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    const VIDEO: bindings::v4l2_subdev_video_ops = bindings::v4l2_subdev_video_ops {
        s_stream: Some(bindings::v4l2_subdev_s_stream_helper),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    const PAD: bindings::v4l2_subdev_pad_ops = bindings::v4l2_subdev_pad_ops {
        enum_mbus_code: Some(Self::enum_mbus_code),
        enum_frame_size: Some(Self::enum_frame_size),
        get_fmt: Some(bindings::v4l2_subdev_get_fmt),
        set_fmt: Some(Self::set_fmt),
        get_selection: Some(Self::get_selection),
        get_frame_desc: Some(Self::get_frame_desc),
        get_mbus_config: Some(Self::get_mbus_config),
        enable_streams: Some(Self::enable_streams),
        disable_streams: Some(Self::disable_streams),
        // SAFETY: The other operations are optional.
        ..unsafe { mem::zeroed() }
    };

    pub(super) const INTERNAL: bindings::v4l2_subdev_internal_ops =
        bindings::v4l2_subdev_internal_ops {
            init_state: Some(Self::init_state),
            open: Some(Self::open),
            release: Some(Self::release),
            // SAFETY: The other operations are optional.
            ..unsafe { mem::zeroed() }
        };

    pub(super) const CONTROL: bindings::v4l2_ctrl_ops = bindings::v4l2_ctrl_ops {
        g_volatile_ctrl: None,
        try_ctrl: Some(Self::try_ctrl),
        s_ctrl: Some(Self::s_ctrl),
    };

    /// Runs an operation that the core calls with no lock.
    unsafe fn unlocked(sd: *mut v4l2_subdev, f: impl FnOnce(&mut T) -> Result) -> c_int {
        // SAFETY: See the type.
        let subdev = unsafe { Subdev::<T>::from_raw(sd) };
        from_result(|| subdev.lock(|data, _| f(data)).map(|()| 0))
    }

    /// Runs an operation that the core calls with `state` locked.
    unsafe fn stateful(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        f: impl FnOnce(&mut T, Context<'_>, State<'_>) -> Result,
    ) -> c_int {
        // SAFETY: See the type. The states that the core makes all have our mutex as
        // their lock. An old receiver may pass one from its stack, which has none.
        from_result(|| unsafe {
            let (subdev, locked) = (Subdev::<T>::from_raw(sd), State::from_raw(state)?);
            let handler = subdev.handler();
            let _guard = ((*state).lock != handler.raw_mutex()).then(|| handler.mutex().lock());
            subdev.enter(None, |data, cx| f(data, cx, locked).map(|()| 0))
        })
    }

    /// Runs a control operation, unless the driver itself caused it.
    unsafe fn control(
        master: *mut bindings::v4l2_ctrl,
        f: impl FnOnce(&Subdev<T>, Change<'_>) -> Result,
    ) -> c_int {
        // SAFETY: `Handler::attach` put the subdevice in `priv`, and the core holds
        // the handler's lock, which is the subdevice's mutex.
        from_result(|| unsafe {
            let subdev = Subdev::<T>::from_raw((*master).priv_.cast());
            if !subdev.is_entered() {
                f(subdev, Change::new(master))?;
            }
            Ok(0)
        })
    }

    unsafe extern "C" fn try_ctrl(master: *mut bindings::v4l2_ctrl) -> c_int {
        // SAFETY: See the type. The core holds the mutex.
        unsafe {
            Self::control(master, |subdev, mut change| {
                subdev.with_data(|data| data.try_controls(&mut change))
            })
        }
    }

    unsafe extern "C" fn s_ctrl(master: *mut bindings::v4l2_ctrl) -> c_int {
        // SAFETY: See the type. The core holds the mutex.
        unsafe {
            Self::control(master, |subdev, change| {
                subdev.enter(Some(&change), |data, cx| data.set_controls(cx, &change))
            })
        }
    }

    unsafe extern "C" fn init_state(sd: *mut v4l2_subdev, state: *mut v4l2_subdev_state) -> c_int {
        // SAFETY: See the type. The core has locked the new state with our mutex.
        from_result(|| unsafe {
            let state = State::from_raw(state)?;
            Subdev::<T>::from_raw(sd).with_data(|data| data.init_state(state).map(|()| 0))
        })
    }

    unsafe extern "C" fn open(sd: *mut v4l2_subdev, file: *mut bindings::v4l2_subdev_fh) -> c_int {
        // SAFETY: See the type. The first `open` stores the pointer, before any ioctl
        // can read it, and the mutex lives as long as the node.
        unsafe {
            let subdev = Subdev::<T>::from_raw(sd);
            let _guard = subdev.handler().mutex().lock();
            let node = (*file).vfh.vdev;
            if (*node).lock.is_null() {
                (*node).lock = subdev.ioctl_mutex();
            }
        }
        0
    }

    /// Orders the core's last reads before the write that the keeper looks for.
    extern "C" fn release(_sd: *mut v4l2_subdev) {
        smp_mb(Full);
    }

    unsafe extern "C" fn log_status(sd: *mut v4l2_subdev) -> c_int {
        // SAFETY: See the type.
        unsafe { Self::unlocked(sd, T::log_status) }
    }

    unsafe extern "C" fn enum_mbus_code(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_mbus_code_enum,
    ) -> c_int {
        // SAFETY: See the type.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, _, _| {
                arg.code = data.bus_code(arg.pad, arg.index as usize).ok_or(EINVAL)?;
                Ok(())
            })
        }
    }

    unsafe extern "C" fn enum_frame_size(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_frame_size_enum,
    ) -> c_int {
        // SAFETY: See the type.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, _, _| {
                let size = data.frame_size(arg.pad, arg.code, arg.index as usize);
                let Size { width, height } = size.ok_or(EINVAL)?;
                (arg.min_width, arg.max_width) = (width, width);
                (arg.min_height, arg.max_height) = (height, height);
                Ok(())
            })
        }
    }

    unsafe extern "C" fn set_fmt(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_format,
    ) -> c_int {
        // SAFETY: See the type.
        unsafe {
            let arg = &mut *arg;
            let which = match arg.which {
                bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_TRY => Which::Try,
                _ => Which::Active,
            };
            Self::stateful(sd, state, |data, cx, state| {
                let wanted = Format::from_raw(&arg.format);
                data.set_format(cx, state, which, (arg.pad, arg.stream), wanted)?;
                arg.format = state.format(arg.pad, arg.stream)?.to_raw();
                Ok(())
            })
        }
    }

    unsafe extern "C" fn get_selection(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        arg: *mut bindings::v4l2_subdev_selection,
    ) -> c_int {
        // SAFETY: See the type.
        unsafe {
            let arg = &mut *arg;
            Self::stateful(sd, state, |data, _, state| {
                arg.r = (data.selection(state, arg.pad, Target::from_raw(arg.target)?)?).to_raw();
                Ok(())
            })
        }
    }

    unsafe extern "C" fn get_frame_desc(
        sd: *mut v4l2_subdev,
        pad: c_uint,
        desc: *mut bindings::v4l2_mbus_frame_desc,
    ) -> c_int {
        // SAFETY: See the type. The core has zeroed the descriptor.
        let desc = unsafe { &mut *desc };
        desc.type_ = bindings::v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_CSI2;
        let mut add = |entry: FrameEntry| {
            let raw = (desc.entry.get_mut(usize::from(desc.num_entries))).ok_or(ENOSPC)?;
            raw.stream = entry.stream;
            raw.pixelcode = entry.code;
            raw.bus.csi2.vc = entry.virtual_channel;
            raw.bus.csi2.dt = entry.data_type;
            desc.num_entries = desc.num_entries.saturating_add(1);
            Ok(())
        };
        // SAFETY: See the type.
        unsafe { Self::unlocked(sd, |data| data.frame_desc(pad, &mut add)) }
    }

    unsafe extern "C" fn get_mbus_config(
        sd: *mut v4l2_subdev,
        pad: c_uint,
        config: *mut bindings::v4l2_mbus_config,
    ) -> c_int {
        // SAFETY: See the type. The core has zeroed the configuration.
        unsafe {
            let config = &mut *config;
            Self::unlocked(sd, |data| {
                let (endpoint, link_hz) = data.bus_config(pad)?;
                endpoint.describe(config, link_hz);
                Ok(())
            })
        }
    }

    unsafe extern "C" fn enable_streams(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        pad: u32,
        streams: u64,
    ) -> c_int {
        // SAFETY: See the type.
        unsafe {
            Self::stateful(sd, state, |data, cx, _| {
                data.enable_streams(cx, pad, streams)
            })
        }
    }

    unsafe extern "C" fn disable_streams(
        sd: *mut v4l2_subdev,
        state: *mut v4l2_subdev_state,
        pad: u32,
        streams: u64,
    ) -> c_int {
        // The only failure is that the device is unbound, and then it has stopped.
        // SAFETY: See the type.
        unsafe {
            Self::stateful(sd, state, |data, cx, _| {
                data.disable_streams(cx, pad, streams);
                Ok(())
            })
        };
        0
    }
}
