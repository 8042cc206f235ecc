//! Atomic writes. An entry is created under a temporary name, and renamed once it is complete.

use std::fs::{self, File};
use std::io::{self, Read};
use std::mem;
use std::path::{Path, PathBuf};

use crate::error::{Context, Result};
use crate::{platform, remove, unique_name};

/// A temporary file, symlink or directory that is removed on drop unless it has been persisted.
///
/// It holds no open handle, because updating one tree may need thousands of temporary files at
/// once, which could exceed the limit on open files.
pub struct TempEntry {
    /// The temporary path, which is empty once the entry has been persisted.
    path: PathBuf,
}

impl TempEntry {
    /// Creates a temporary entry in `dir`. The closure must create the entry at the path that it
    /// receives, and must fail if that path already exists.
    pub fn create(dir: &Path, create: impl FnMut(&Path) -> io::Result<()>) -> io::Result<Self> {
        Ok(Self { path: unique_name::create_temporary(dir, create)? })
    }

    /// Creates a temporary file in `dir`, with the default permissions of a new file.
    pub fn file(dir: &Path, contents: &mut dyn Read) -> io::Result<Self> {
        let temp = Self::create(dir, |path| File::create_new(path).map(drop))?;
        io::copy(contents, &mut File::options().write(true).open(temp.path())?)?;
        Ok(temp)
    }

    /// Creates a temporary symlink in `dir`. `to_dir` says whether the target is a directory, which
    /// Windows needs to know.
    pub fn symlink(dir: &Path, target: &Path, to_dir: bool) -> io::Result<Self> {
        Self::create(dir, |path| platform::symlink(target, path, to_dir))
    }

    /// Returns the entry's temporary path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Moves the entry to `dest`, replacing any file or symlink there.
    ///
    /// This is atomic unless the old file has to be moved aside first. If it fails, the old file is
    /// restored, or the error says where that file now is.
    pub fn persist(mut self, dest: &Path) -> io::Result<()> {
        if let Err(error) = fs::rename(&self.path, dest) {
            // A rename cannot replace a file with a directory. On Windows, it cannot replace a
            // read-only file either. In those cases, the old file is moved aside first.
            let is_file_or_symlink = fs::symlink_metadata(dest).is_ok_and(|old| !old.is_dir());
            if !is_file_or_symlink {
                return Err(error);
            }
            self.replace_in_two_steps(dest)?;
        }
        mem::take(&mut self.path);
        Ok(())
    }

    /// Moves the old entry aside before renaming this one, and moves it back if the rename fails.
    fn replace_in_two_steps(&self, dest: &Path) -> io::Result<()> {
        let old = unique_name::move_aside(dest, dest.parent().unwrap_or(dest))?;
        let Err(cause) = fs::rename(&self.path, dest) else {
            let _ = platform::unlink(&old);
            return Ok(());
        };
        if fs::rename(&old, dest).is_err() {
            let message = format!("{cause}; the old entry is now at {}", old.display());
            return Err(io::Error::new(cause.kind(), message));
        }
        Err(cause)
    }
}

impl Drop for TempEntry {
    fn drop(&mut self) {
        if !self.path.as_os_str().is_empty() {
            let _ = remove::all(&self.path);
        }
    }
}

/// Writes a file atomically, so that readers never see partial contents, even if the process is
/// killed.
pub fn write(path: &Path, mut contents: &[u8]) -> Result<()> {
    let dir = path.parent().unwrap_or(path);
    let temp = TempEntry::file(dir, &mut contents).context("write", path)?;
    temp.persist(path).context("write", path)
}
