// SPDX-License-Identifier: GPL-2.0

//! A directory of text files in procfs.

use super::bindings;
use core::ptr::{self, NonNull};
use kernel::{
    prelude::*,
    seq_file::SeqFile,
    sync::Arc,
    uaccess::{UserSlice, UserSliceReader},
};

/// A file's behaviour.
pub(crate) trait File: Send + Sync + 'static {
    /// Prints the contents. A reader sees the result of one call.
    fn show(&self, out: &SeqFile);

    /// Takes all the data of one `write()`.
    fn store(&self, _data: UserSliceReader) -> Result {
        Err(EACCES)
    }
}

/// A directory or a file in `/proc`. Dropping it waits for running reads and writes, and makes
/// later ones fail on files that are still open.
///
/// # Invariants
///
/// `raw` is registered in `_parent`. The data of a file points into `_file`.
pub(crate) struct ProcEntry {
    raw: NonNull<bindings::proc_dir_entry>,
    _parent: Option<Arc<ProcEntry>>,
    _file: Option<KBox<Arc<dyn File>>>,
}

// SAFETY: procfs does its own locking, and a file is `Send` and `Sync`.
unsafe impl Send for ProcEntry {}
// SAFETY: procfs does its own locking, and a file is `Sync`.
unsafe impl Sync for ProcEntry {}

/// A [`ProcEntry`] that is a directory. It stays for as long as anything in it does.
#[derive(Clone)]
pub(crate) struct Directory(Arc<ProcEntry>);

impl Directory {
    /// Creates the directory `name` in `parent`, or else in `/proc`.
    pub(crate) fn new(parent: Option<&Self>, name: &CStr) -> Result<Self> {
        let above = parent.map_or(ptr::null_mut(), |parent| parent.0.raw.as_ptr());
        // SAFETY: The name is a C string, which procfs copies. The parent is null or registered.
        let raw = unsafe { bindings::proc_mkdir(name.as_char_ptr(), above) };
        let entry = ProcEntry {
            raw: NonNull::new(raw).ok_or(ENOMEM)?,
            _parent: parent.map(|parent| parent.0.clone()),
            _file: None,
        };
        Ok(Self(Arc::new(entry, GFP_KERNEL)?))
    }

    /// Adds a file, owned by root, with the permissions `mode`.
    pub(crate) fn add(&self, name: &CStr, mode: u16, file: Arc<dyn File>) -> Result<ProcEntry> {
        static OPS: bindings::proc_ops = bindings::proc_ops {
            proc_open: Some(open),
            proc_read_iter: Some(bindings::seq_read_iter),
            proc_write: Some(write),
            proc_lseek: Some(bindings::seq_lseek),
            proc_release: Some(bindings::single_release),
            // SAFETY: The remaining fields are flags and optional functions.
            ..unsafe { core::mem::zeroed() }
        };

        let file = KBox::new(file, GFP_KERNEL)?;
        let data = ptr::from_ref::<Arc<dyn File>>(&file).cast_mut().cast();
        let (name, parent) = (name.as_char_ptr(), self.0.raw.as_ptr());
        // SAFETY: The parent is registered. INVARIANT: `data` points into `file`.
        let raw = unsafe { bindings::proc_create_data(name, mode & 0o777, parent, &OPS, data) };
        Ok(ProcEntry {
            raw: NonNull::new(raw).ok_or(ENOMEM)?,
            _parent: Some(self.0.clone()),
            _file: Some(file),
        })
    }
}

impl Drop for ProcEntry {
    fn drop(&mut self) {
        // SAFETY: The entry is registered, has nothing in it, and is not used again.
        unsafe { bindings::proc_remove(self.raw.as_ptr()) };
    }
}

/// # Safety
///
/// Only procfs may call this, for a file of a [`Directory`].
unsafe extern "C" fn open(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
    // SAFETY: Both pointers are valid, and the inode is one of procfs.
    unsafe { bindings::single_open(file, Some(show), bindings::ctl_sen_pde_data(inode)) }
}

/// # Safety
///
/// `seq` must come from [`open`], and procfs must be running a callback on its file.
unsafe fn file_of<'a>(seq: *mut bindings::seq_file) -> &'a dyn File {
    // SAFETY: `open` stored the entry's data, which is freed only after
    // `proc_remove` has waited for the callback.
    unsafe { &**(*seq).private.cast::<Arc<dyn File>>() }
}

/// # Safety
///
/// Only the `seq_file` that [`open`] made may call this.
unsafe extern "C" fn show(seq: *mut bindings::seq_file, _item: *mut c_void) -> c_int {
    // SAFETY: This runs inside a read of the file, which holds the `seq_file`'s lock.
    unsafe { file_of(seq).show(SeqFile::from_raw(seq)) };
    0
}

/// # Safety
///
/// Only procfs may call this, for a file that [`open`] opened.
unsafe extern "C" fn write(
    file: *mut bindings::file,
    buffer: *const c_char,
    length: usize,
    _position: *mut bindings::loff_t,
) -> isize {
    // SAFETY: `single_open` put the `seq_file` in `private_data`.
    let file = unsafe { file_of((*file).private_data.cast()) };
    let data = UserSlice::new(UserPtr::from_ptr(buffer.cast_mut().cast()), length);
    match file.store(data.reader()) {
        // The VFS caps `length` below `isize::MAX`.
        Ok(()) => length as isize,
        Err(error) => error.to_errno() as isize,
    }
}
