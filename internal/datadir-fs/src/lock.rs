//! File locks for coordinating processes. The operating system releases a lock if the process that
//! holds it is killed.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use datadir_common::hash;

use crate::error::{Context, Error, Result};
use crate::platform::{self, LockMode};
use crate::{message, paths};

/// A file lock that is released when it is dropped.
///
/// Never store data in a lock file. On Windows, other processes could not read it while the file is
/// locked.
pub struct Lock(File);

impl Lock {
    /// Waits for an exclusive lock on `path`, and creates the file if necessary.
    pub fn exclusive(path: &Path) -> Result<Self> {
        Self::wait_for(path, LockMode::Exclusive)
    }

    /// Waits for a shared lock on `path`, and creates the file if necessary.
    pub fn shared(path: &Path) -> Result<Self> {
        Self::wait_for(path, LockMode::Shared)
    }

    /// Waits for an exclusive lock on a workspace, without creating any file in it.
    pub fn on_workspace(dir: &Path) -> Result<Self> {
        if !cfg!(unix) {
            // On Unix, the code below locks `Cargo.toml`. On Windows that would stop other programs
            // from reading it, so a temporary file is locked instead.
            let hash = hash::of_parts(&[paths::bytes(&paths::resolve(dir))]);
            return Self::exclusive(
                &platform::temp_dir().join(format!("datadir-{hash:016x}.lock")),
            );
        }
        // Prefer `Cargo.toml` to the directory. If the user has locked the directory, as in
        // `flock . cargo test`, waiting for it would deadlock.
        let file =
            File::open(dir.join("Cargo.toml")).or_else(|_| File::open(dir)).context("lock", dir)?;
        platform::lock(&file, LockMode::Exclusive).context("lock", dir)?;
        Ok(Self(file))
    }

    fn wait_for(path: &Path, mode: LockMode) -> Result<Self> {
        let file = open(path).context("open the lock file", path)?;
        match platform::lock(&file, mode) {
            Ok(()) => Ok(Self(file)),
            Err(error) if error.kind() == ErrorKind::Unsupported => Err(unsupported_error(path)),
            Err(error) => Err(Error::io("lock", path, &error)),
        }
    }

    /// Returns whether any process, including this one, holds a lock on `path`.
    ///
    /// An error counts as a held lock, so that callers do not remove something that may be in use.
    pub fn is_held(path: &Path) -> bool {
        Self::try_exclusive(path).is_none()
    }

    /// Takes an exclusive lock on `path` if that is possible without waiting.
    pub fn try_exclusive(path: &Path) -> Option<Self> {
        let file = open(path).ok()?;
        platform::lock(&file, LockMode::TryExclusive).ok()?;
        Some(Self(file))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing the file is not enough, because a forked child shares the handle and would keep
        // the lock alive.
        let _ = platform::unlock(&self.0);
    }
}

fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

fn unsupported_error(path: &Path) -> Error {
    let message = message!(
        "cannot lock {path}: file locks are not supported on this platform\n\
         note: temporary directories, copies, shared data, updates and new recordings need them, \
         but finding and reading data does not",
        path
    );
    Error::new(ErrorKind::Unsupported, message)
}
