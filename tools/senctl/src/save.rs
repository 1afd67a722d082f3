// SPDX-License-Identifier: GPL-2.0

//! Writing files so that a failure or an interruption leaves the old ones whole.

use std::{
    fs::{self, File, Permissions},
    io::{self, Write},
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::{Path, PathBuf},
};

use anyhow::{ensure, Context, Result};
use tempfile::{Builder, TempPath};

use crate::interrupt;

/// The next contents of a file. Dropping it changes nothing.
pub struct Replacement<'a> {
    path: &'a Path,
    file: File,
    /// Its own path, and the one that it is to take. A device or a pipe is written directly.
    rename: Option<(TempPath, PathBuf)>,
}

fn refusal(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

impl<'a> Replacement<'a> {
    pub fn new(path: &'a Path) -> Result<Self> {
        interrupt::defer()?;
        Self::open(path).with_context(|| refusal(path))
    }

    fn open(path: &'a Path) -> io::Result<Self> {
        let (target, permissions) = match File::options().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => {
                return Ok(Self {
                    path,
                    file,
                    rename: None,
                })
            }
            Ok(old) => (path.canonicalize()?, Some(old.metadata()?.permissions())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => (path.into(), None),
            Err(error) => return Err(error),
        };
        let folder = target.parent().unwrap_or(&target);
        let new = Builder::new()
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        let (file, own) = new.into_parts();
        permissions.map_or(Ok(()), |old| file.set_permissions(old))?;
        Ok(Self {
            path,
            file,
            rename: Some((own, target)),
        })
    }

    pub fn fill(mut self, contents: &[u8]) -> Result<Self> {
        let written = self.file.write_all(contents);
        let synced = written.and_then(|()| {
            self.rename
                .as_ref()
                .map_or(Ok(()), |_| self.file.sync_all())
        });
        synced.with_context(|| refusal(self.path))?;
        interrupt::check().map(|()| self)
    }

    pub fn commit(self) -> Result<()> {
        let renamed = self
            .rename
            .map_or(Ok(()), |(own, target)| own.persist(target));
        renamed.with_context(|| refusal(self.path))
    }
}

/// Writes `files`, none of which may be the command's `input`. None is replaced until all are written.
pub fn all(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)], input: Option<&Path>) -> Result<()> {
    let identity = |path: &Path| {
        let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some((file.dev(), file.ino()))
    };
    let (input, mut replacements) = (input.and_then(identity), Vec::new());
    for (path, contents) in files {
        let path = path.as_ref();
        ensure!(
            input.is_none() || identity(path) != input,
            "{} is the file that was read: choose another output",
            path.display()
        );
        replacements.push(Replacement::new(path)?.fill(contents.as_ref())?);
    }
    replacements.into_iter().try_for_each(Replacement::commit)
}
