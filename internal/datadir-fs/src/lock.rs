//! File locks, by which processes agree. The system releases them when their holder is killed.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use datadir_common::hash;

use crate::error::{Context, Error, Result};
use crate::platform::{self, LockMode};
use crate::{message, paths};

/// A held lock. Lock files stay empty, as Windows lets no one else read a locked file.
pub struct Lock(File);

impl Lock {
    pub fn exclusive(path: &Path) -> Result<Self> {
        Self::wait_for(path, LockMode::Exclusive)
    }

    pub fn shared(path: &Path) -> Result<Self> {
        Self::wait_for(path, LockMode::Shared)
    }

    /// Takes an exclusive lock that stands for `dir`, without creating anything in that directory.
    pub fn on_dir(dir: &Path) -> Result<Self> {
        if !cfg!(unix) {
            // Only Unix can lock a directory itself.
            let hash = hash::of_parts(&[paths::bytes(&paths::resolve(dir))]);
            return Self::exclusive(
                &platform::temp_dir().join(format!("datadir-{hash:016x}.lock")),
            );
        }
        let file = File::open(dir).context("lock", dir)?;
        platform::lock(&file, LockMode::Exclusive).context("lock", dir)?;
        Ok(Self(file))
    }

    fn wait_for(path: &Path, mode: LockMode) -> Result<Self> {
        let file = open(path).context("open the lock file", path)?;
        match platform::lock(&file, mode) {
            Ok(()) => Ok(Self(file)),
            Err(error) if error.kind() == ErrorKind::Unsupported => Err(no_locks(path)),
            Err(error) => Err(Error::io("lock", path, &error)),
        }
    }

    /// Whether anyone holds it, this process included. In doubt someone does, so nothing is removed.
    pub fn is_held(path: &Path) -> bool {
        Self::try_exclusive(path).is_none()
    }

    /// An exclusive lock, if it can be had without waiting.
    pub fn try_exclusive(path: &Path) -> Option<Self> {
        let file = open(path).ok()?;
        platform::lock(&file, LockMode::TryExclusive).ok()?;
        Some(Self(file))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough: a forked child shares the handle, and would keep the lock alive.
        let _ = platform::unlock(&self.0);
    }
}

fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

fn no_locks(path: &Path) -> Error {
    let message = message!(
        "cannot lock {path}: this platform has no file locks\n\
         note: temporary directories, copies, shared data, updates and new recordings need them, \
         but finding and reading data does not",
        path
    );
    Error::new(ErrorKind::Unsupported, message)
}
