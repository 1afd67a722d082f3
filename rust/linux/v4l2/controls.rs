// SPDX-License-Identifier: GPL-2.0

//! V4L2 controls.
//!
//! The driver's own state is the truth, and the controls mirror it. A change by the
//! user arrives as a [`Change`]; one by the driver goes out through [`Controls`] and
//! does not come back as a callback.

use crate::linux::{bindings, device};
use core::{
    marker::PhantomData,
    mem,
    ptr::{self, NonNull},
    slice,
};
use kernel::{
    device::Device,
    error::to_result,
    prelude::*,
    sync::{LockClassKey, Mutex},
    types::Opaque,
};

/// Control ids.
pub(crate) mod id {
    pub(crate) use crate::linux::bindings::{
        V4L2_CID_ANALOGUE_GAIN as ANALOGUE_GAIN, V4L2_CID_CAMERA_CLASS_BASE as CAMERA_CLASS_BASE,
        V4L2_CID_COLORIMETRY_CLASS as COLORIMETRY_CLASS,
        V4L2_CID_COLORIMETRY_HDR10_CLL_INFO as LIGHT_LEVEL,
        V4L2_CID_COLORIMETRY_HDR10_MASTERING_DISPLAY as MASTERING_DISPLAY,
        V4L2_CID_DIGITAL_GAIN as DIGITAL_GAIN, V4L2_CID_EXPOSURE as EXPOSURE,
        V4L2_CID_HBLANK as HBLANK, V4L2_CID_HDR_SENSOR_MODE as HDR_SENSOR_MODE,
        V4L2_CID_HFLIP as HFLIP, V4L2_CID_LINK_FREQ as LINK_FREQ,
        V4L2_CID_PIXEL_RATE as PIXEL_RATE, V4L2_CID_TEST_PATTERN as TEST_PATTERN,
        V4L2_CID_USER_BASE as USER_BASE, V4L2_CID_VBLANK as VBLANK, V4L2_CID_VFLIP as VFLIP,
    };
}

/// Control flags.
pub(crate) mod flag {
    pub(crate) use crate::linux::bindings::{
        V4L2_CTRL_FLAG_EXECUTE_ON_WRITE as EXECUTE_ON_WRITE,
        V4L2_CTRL_FLAG_MODIFY_LAYOUT as MODIFY_LAYOUT, V4L2_CTRL_FLAG_READ_ONLY as READ_ONLY,
    };
}

pub(crate) use bindings::{
    v4l2_ctrl_hdr10_cll_info as LightLevel, v4l2_ctrl_hdr10_mastering_display as MasteringDisplay,
};

/// The values that a control accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) step: u32,
    pub(crate) default: u32,
}

impl Range {
    /// The range of one value.
    pub(crate) const fn only(value: u32) -> Self {
        Self {
            min: value,
            max: value,
            step: 1,
            default: value,
        }
    }

    /// The range of all values from `min`, which is the default, to `max`.
    pub(crate) const fn of(min: u32, max: u32) -> Self {
        Self {
            max,
            ..Self::only(min)
        }
    }
}

/// What kind of control to add.
#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    /// A standard integer or boolean.
    Standard(Range),
    /// An integer of the driver's own, with its name.
    Custom(&'a CStr, Range),
    /// A boolean that the kernel need not know, with its name and its default.
    Boolean(&'a CStr, bool),
    /// Bytes of the driver's own, with their name and number. They start as zeros.
    Bytes(&'static CStr, u32),
    /// The heading of a class, which the core adds by itself only for plain values.
    Class,
    /// The HDR10 content light level, which starts as unknown.
    LightLevel,
    /// The HDR10 mastering display, with its default.
    MasteringDisplay(&'a MasteringDisplay),
    /// A standard menu whose items the driver names. The first is the default.
    Menu(&'a [&'a CStr]),
    /// A menu of the driver's own, with its name and its default. An empty item is left out.
    CustomMenu(&'a CStr, &'a [&'a CStr], u32),
    /// A standard menu of numbers. The first is the default.
    Numbers(&'a [u32]),
}

/// The controls of one subdevice, and the lock that guards the whole subdevice.
///
/// # Invariants
///
/// `raw` is initialised, and owns every control in `controls`. The remaining vectors
/// hold arrays that those controls point to, and only grow.
pub(crate) struct CtrlHandler {
    raw: Pin<KBox<Opaque<bindings::v4l2_ctrl_handler>>>,
    ops: &'static bindings::v4l2_ctrl_ops,
    controls: KVec<NonNull<bindings::v4l2_ctrl>>,
    texts: KVec<KVec<u8>>,
    names: KVec<KVec<*const c_char>>,
    numbers: KVec<KVec<i64>>,
    clusters: KVec<KVec<*mut bindings::v4l2_ctrl>>,
}

impl CtrlHandler {
    /// Creates an empty handler. Nothing calls `ops` until [`Self::attach`].
    pub(super) fn new(
        ops: &'static bindings::v4l2_ctrl_ops,
        name: &'static CStr,
        class: Pin<&'static LockClassKey>,
    ) -> Result<Self> {
        let this = Self {
            raw: KBox::pin(Opaque::zeroed(), GFP_KERNEL)?,
            ops,
            controls: KVec::new(),
            texts: KVec::new(),
            names: KVec::new(),
            numbers: KVec::new(),
            clusters: KVec::new(),
        };
        // SAFETY: The handler is pinned, and the class and name are static. Even after
        // a failure it is fit to be freed.
        to_result(unsafe {
            bindings::v4l2_ctrl_handler_init_class(
                this.raw.get(),
                16,
                class.as_ptr(),
                name.as_char_ptr(),
            )
        })?;
        Ok(this)
    }

    /// Gives every control its `priv` pointer, and returns the C handler.
    pub(super) fn attach(&self, owner: *mut c_void) -> *mut bindings::v4l2_ctrl_handler {
        let _guard = self.mutex().lock();
        for control in &self.controls {
            // SAFETY: The control is ours, and locked.
            unsafe { (*control.as_ptr()).priv_ = owner };
        }
        self.raw.get()
    }

    pub(super) fn raw_mutex(&self) -> *mut bindings::mutex {
        // SAFETY: The handler is initialised, and its `lock` is never changed.
        unsafe { (*self.raw.get()).lock }
    }

    pub(super) fn mutex(&self) -> &Mutex<()> {
        // SAFETY: The mutex is an initialised part of the handler.
        unsafe { Mutex::from_raw(self.raw_mutex()) }
    }

    fn find(&self, id: u32) -> Option<*mut bindings::v4l2_ctrl> {
        (self.controls.iter().map(|control| control.as_ptr()))
            // SAFETY: The control is ours, and its id never changes.
            .find(|&control| unsafe { (*control).id } == id)
    }

    fn keep_name(&mut self, name: &CStr) -> Result<*const c_char> {
        Ok(keep(&mut self.texts, name.to_bytes_with_nul().iter().copied())?.cast())
    }

    /// Adds a control, with `flags` on top of those that the standard gives it.
    pub(crate) fn add(&mut self, id: u32, kind: Kind<'_>, flags: u32) -> Result {
        // SAFETY: The configuration is integers and pointers, and zero is their default.
        let mut config: bindings::v4l2_ctrl_config = unsafe { mem::zeroed() };
        config.ops = self.ops;
        config.id = id;
        match kind {
            Kind::Standard(range) | Kind::Custom(_, range) => {
                (config.min, config.max) = (range.min.into(), range.max.into());
                (config.step, config.def) = (range.step.into(), range.default.into());
                if let Kind::Custom(name, _) = kind {
                    config.name = self.keep_name(name)?;
                    config.type_ = bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER;
                }
            }
            Kind::Boolean(name, default) => {
                (config.name, config.def) = (self.keep_name(name)?, default.into());
                (config.max, config.step) = (1, 1);
                config.type_ = bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_BOOLEAN;
            }
            Kind::Bytes(name, count) => {
                (config.name, config.dims[0]) = (name.as_char_ptr(), count);
                (config.max, config.step) = (u8::MAX.into(), 1);
                config.type_ = bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_U8;
            }
            Kind::Class | Kind::LightLevel => (),
            // The core copies the default, as a value of the type that goes with the id.
            Kind::MasteringDisplay(_) if id != id::MASTERING_DISPLAY => return Err(EINVAL),
            Kind::MasteringDisplay(default) => config.p_def.p_const = ptr::from_ref(default).cast(),
            Kind::Menu(items) | Kind::CustomMenu(_, items, _) => {
                if let Kind::CustomMenu(name, _, default) = kind {
                    (config.name, config.def) = (self.keep_name(name)?, default.into());
                    config.type_ = bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_MENU;
                }
                config.max = last_index(items)?;
                let texts = || items.iter().map(|name| name.to_bytes_with_nul());
                let mut next = keep(&mut self.texts, texts().flatten().copied())?;
                let names = texts().map(|text| {
                    let name = next.cast();
                    next = next.wrapping_add(text.len());
                    name
                });
                config.qmenu = keep(&mut self.names, Iterator::chain(names, [ptr::null()]))?;
            }
            Kind::Numbers(items) => {
                config.max = last_index(items)?;
                config.qmenu_int = keep(&mut self.numbers, items.iter().map(|&n| n.into()))?;
            }
        }
        // A standard menu of the core's own would be indexed by our range.
        if !matches!(kind, Kind::Menu(_)) && is_menu(id) {
            return Err(EINVAL);
        }

        self.controls.reserve(1, GFP_KERNEL)?;
        // SAFETY: The handler is initialised, and all that `config` points to is
        // static or kept by `self`. A menu has an item for each value of its range.
        let control =
            unsafe { bindings::v4l2_ctrl_new_custom(self.raw.get(), &config, ptr::null_mut()) };
        // SAFETY: Nobody else can see the handler, as it is borrowed mutably.
        to_result(unsafe { (*self.raw.get()).error })?;
        let control = NonNull::new(control).ok_or(EINVAL)?;
        // SAFETY: The handler owns the control, and nobody else can see the handler.
        unsafe { (*control.as_ptr()).flags |= flags as c_ulong };
        Ok(self.controls.push(control, GFP_KERNEL)?)
    }

    /// Adds the orientation and rotation controls, where firmware gives their values.
    pub(crate) fn add_placement(&mut self, dev: &Device) -> Result {
        // SAFETY: The structure is two integers.
        let mut placement = unsafe { mem::zeroed() };
        // SAFETY: The device and the handler are valid. The controls are read-only,
        // and need no operations.
        unsafe {
            to_result(bindings::v4l2_fwnode_device_parse(
                device::as_raw(dev),
                &mut placement,
            ))?;
            to_result(bindings::v4l2_ctrl_new_fwnode_properties(
                self.raw.get(),
                ptr::null(),
                &placement,
            ))
        }
    }

    /// Clusters the controls of `ids` that exist, so that an ioctl that sets several makes one
    /// [`Change`].
    pub(crate) fn cluster(&mut self, ids: &[u32]) -> Result {
        let mut members = KVec::new();
        for control in ids.iter().filter_map(|&id| self.find(id)) {
            members.push(control, GFP_KERNEL)?;
        }
        let (count, first) = (members.len().try_into()?, members.as_mut_ptr());
        self.clusters.push(members, GFP_KERNEL)?;
        if count > 0 {
            // SAFETY: The array holds `count` of our controls, and is kept by `self`.
            unsafe { bindings::v4l2_ctrl_cluster(count, first) };
        }
        Ok(())
    }
}

impl Drop for CtrlHandler {
    fn drop(&mut self) {
        // SAFETY: The handler is initialised, and the arrays are dropped after it.
        unsafe { bindings::v4l2_ctrl_handler_free(self.raw.get()) };
    }
}

fn is_menu(id: u32) -> bool {
    // SAFETY: Any id is allowed.
    !unsafe { bindings::v4l2_ctrl_get_menu(id) }.is_null()
}

fn last_index<T>(items: &[T]) -> Result<i64> {
    Ok(items.len().checked_sub(1).ok_or(EINVAL)?.try_into()?)
}

/// Stores `items` as an array that never moves, and returns its address.
fn keep<T>(store: &mut KVec<KVec<T>>, items: impl Iterator<Item = T>) -> Result<*const T> {
    let mut array = KVec::new();
    for item in items {
        array.push(item, GFP_KERNEL)?;
    }
    let address = array.as_mut_ptr().cast_const();
    store.push(array, GFP_KERNEL)?;
    Ok(address)
}

/// New values for a control, or for all of a cluster.
///
/// # Invariants
///
/// The members are valid controls, locked by the current task during `'a`.
pub(crate) struct Change<'a>(&'a [*mut bindings::v4l2_ctrl]);

impl Change<'_> {
    /// # Safety
    ///
    /// `master` must be the argument of a running control operation of a [`CtrlHandler`].
    pub(super) unsafe fn new(master: *mut bindings::v4l2_ctrl) -> Self {
        // SAFETY: Every control is a cluster, if only of itself, and ours have no gaps.
        Self(unsafe { slice::from_raw_parts((*master).cluster, (*master).ncontrols as usize) })
    }

    /// Returns the id and the new value of each control.
    pub(crate) fn values(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        // SAFETY: The controls are valid and locked.
        (self.0.iter()).map(|&control| unsafe { ((*control).id, (*control).val as u32) })
    }

    /// Replaces each new value by what `f` gives for its id, within the control's range.
    pub(crate) fn adjust(&mut self, mut f: impl FnMut(u32) -> Option<u32>) {
        for &control in self.0 {
            // SAFETY: The control is valid and locked.
            let (id, min, max) = unsafe { ((*control).id, (*control).minimum, (*control).maximum) };
            if let Some(value) = f(id) {
                // SAFETY: The control is valid and locked.
                unsafe { (*control).val = i64::from(value).min(max).max(min) as i32 };
            }
        }
    }
}

/// A locked [`CtrlHandler`].
///
/// Its methods pass over a control that does not exist, and over those of the
/// [`Change`] in progress, whose new values they would destroy.
///
/// # Invariants
///
/// The current task holds the handler's lock during `'a`.
#[derive(Clone, Copy)]
pub(crate) struct Controls<'a> {
    handler: &'a CtrlHandler,
    changing: &'a [*mut bindings::v4l2_ctrl],
    _not_send: PhantomData<*mut ()>,
}

impl<'a> Controls<'a> {
    /// # Safety
    ///
    /// The current task must hold the handler's lock during `'a`.
    pub(super) unsafe fn new(handler: &'a CtrlHandler, change: Option<&Change<'a>>) -> Self {
        Self {
            handler,
            changing: change.map_or(&[], |change| change.0),
            _not_send: PhantomData,
        }
    }

    fn find(self, id: u32) -> Option<*mut bindings::v4l2_ctrl> {
        (self.handler.find(id)).filter(|control| !self.changing.contains(control))
    }

    /// Sets the range of an integer control, and brings its value into it.
    pub(crate) fn set_range(self, id: u32, range: Range) -> Result {
        let Some(control) = self.find(id) else {
            return Ok(());
        };
        let (min, max, default) = (range.min.into(), range.max.into(), range.default.into());
        // SAFETY: The control is ours and locked. The range of a menu, which has to
        // match its items, is left alone.
        unsafe {
            match (*control).type_ {
                bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER
                | bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER64 => {
                    to_result(bindings::__v4l2_ctrl_modify_range(
                        control,
                        min,
                        max,
                        range.step.into(),
                        default,
                    ))
                }
                _ => Err(EINVAL),
            }
        }
    }

    /// Sets both the default and the value of a menu of [`Kind::CustomMenu`].
    pub(crate) fn set_default(self, id: u32, item: u32) -> Result {
        let Some(control) = self.find(id) else {
            return Ok(());
        };
        // SAFETY: The control is ours and locked. Its range stays, and the core checks the item.
        to_result(unsafe {
            let (min, max) = ((*control).minimum, (*control).maximum);
            let skipped = (*control).__bindgen_anon_1.menu_skip_mask;
            bindings::__v4l2_ctrl_modify_range(control, min, max, skipped, item.into())
        })?;
        self.set(id, item)
    }

    /// Sets the value of an integer, a boolean or a menu.
    pub(crate) fn set(self, id: u32, value: u32) -> Result {
        let Some(control) = self.find(id) else {
            return Ok(());
        };
        // SAFETY: The control is ours and locked. The core checks its type and the value.
        unsafe {
            if (*control).type_ == bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER64 {
                return to_result(bindings::__v4l2_ctrl_s_ctrl_int64(control, value.into()));
            }
            let value = i32::try_from(value)?;
            if (*control).cur.val == value {
                return Ok(());
            }
            to_result(bindings::__v4l2_ctrl_s_ctrl(control, value))
        }
    }

    /// Changes the first item of a menu of [`Kind::Numbers`], for a value that is measured.
    pub(crate) fn set_number(self, id: u32, value: u32) {
        if let Some(control) = self.find(id) {
            // SAFETY: The control is ours and locked. The handler has allocated the items of an
            // integer menu from 32-bit numbers, and does not read them.
            unsafe { crate::linux::workarounds::menu::set_first_item(control, value) };
        }
    }

    /// Sets a control of [`Kind::Bytes`].
    pub(crate) fn set_bytes(self, id: u32, bytes: &[u8]) -> Result {
        self.set_compound(id, bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_U8, bytes)
    }

    /// Sets the control of [`Kind::LightLevel`].
    pub(crate) fn set_light_level(self, value: &LightLevel) -> Result {
        let kind = bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_HDR10_CLL_INFO;
        self.set_compound(id::LIGHT_LEVEL, kind, value)
    }

    /// Sets the control of [`Kind::MasteringDisplay`]. The core refuses implausible values.
    pub(crate) fn set_mastering_display(self, value: &MasteringDisplay) -> Result {
        let kind = bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_HDR10_MASTERING_DISPLAY;
        self.set_compound(id::MASTERING_DISPLAY, kind, value)
    }

    /// Sets a compound control. `T` must have no padding, since its bytes reach user space.
    fn set_compound<T: ?Sized>(self, id: u32, kind: bindings::v4l2_ctrl_type, value: &T) -> Result {
        let Some(control) = self.find(id) else {
            return Ok(());
        };
        // SAFETY: The control is ours and locked, and `value` is as large as what is copied.
        unsafe {
            let size = ((*control).elems as usize).checked_mul((*control).elem_size as usize);
            if (*control).type_ != kind || size != Some(size_of_val(value)) {
                return Err(EINVAL);
            }
            to_result(bindings::__v4l2_ctrl_s_ctrl_compound(
                control,
                kind,
                ptr::from_ref(value).cast(),
            ))
        }
    }

    /// Makes a control refuse changes with `EBUSY`, or accept them again.
    pub(crate) fn grab(self, id: u32, grabbed: bool) {
        if let Some(control) = self.find(id) {
            // SAFETY: The control is ours and locked.
            unsafe { bindings::__v4l2_ctrl_grab(control, grabbed) };
        }
    }

    /// Marks a control as having an effect at present, or as having none.
    pub(crate) fn activate(self, id: u32, active: bool) {
        if let Some(control) = self.find(id) {
            // SAFETY: The control is ours and locked.
            unsafe { bindings::v4l2_ctrl_activate(control, active) };
        }
    }
}
