//! File locks, by which processes agree. The system releases them when their holder is killed.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

use crate::error::{Context, Error, Result, Shown};

/// A held lock. Lock files stay empty, as Windows lets no one else read a locked file.
pub(crate) struct Lock(File);

impl Lock {
    pub fn exclusive(path: &Path) -> Result<Self> {
        Self::wait(path, File::lock)
    }

    pub fn shared(path: &Path) -> Result<Self> {
        Self::wait(path, File::lock_shared)
    }

    fn wait(path: &Path, take: fn(&File) -> io::Result<()>) -> Result<Self> {
        let file = open(path).context("open the lock", path)?;
        loop {
            match take(&file) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::Unsupported => {
                    let message = format!(
                        "cannot lock {}: this system has no file locks, which temporary folders, copies, \
                         shared data, updates and new recordings need; finding and reading data work without them",
                        path.shown()
                    );
                    return Err(Error::new(error.kind(), message));
                }
                result => return result.context("lock", path).map(|()| Self(file)),
            }
        }
    }

    /// Whether anyone holds it, this process included. In doubt someone does, so nothing is removed.
    pub fn is_held(path: &Path) -> bool {
        Self::if_free(path).is_none()
    }

    /// An exclusive lock, if it can be had without waiting.
    pub fn if_free(path: &Path) -> Option<Self> {
        let file = open(path).ok()?;
        file.try_lock().ok().map(|()| Self(file))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough: a forked child shares the handle, and would keep the lock alive.
        let _ = self.0.unlock();
    }
}

fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)
}
