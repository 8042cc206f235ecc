//! Atomic writes: an entry is made under a unique name, and renamed into place once it is whole.

use std::fs::{self, File};
use std::io::{self, Read};
use std::mem;
use std::path::{Path, PathBuf};

use crate::error::{Context, Result};
use crate::{platform, remove, unique_name};

/// A file, link or folder that is removed on drop, unless it has been put in its place.
///
/// It holds no open handle, since one tree may have thousands of drafts at a time.
pub struct TempEntry {
    /// Empty once it has been put in its place.
    path: PathBuf,
}

impl TempEntry {
    /// `create` makes the entry at the path that it is given, and fails if something is there.
    pub fn create(dir: &Path, create: impl FnMut(&Path) -> io::Result<()>) -> io::Result<Self> {
        Ok(Self { path: unique_name::create_temporary(dir, create)? })
    }

    /// A file with the usual permissions of a new one.
    pub fn file(dir: &Path, contents: &mut dyn Read) -> io::Result<Self> {
        let temp = Self::create(dir, |path| File::create_new(path).map(drop))?;
        io::copy(contents, &mut File::options().write(true).open(temp.path())?)?;
        Ok(temp)
    }

    pub fn symlink(dir: &Path, text: &Path, to_dir: bool) -> io::Result<Self> {
        Self::create(dir, |path| platform::symlink(text, path, to_dir))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts it at `target`, in place of any file or link there. If that fails, the old entry stays.
    pub fn persist(mut self, target: &Path) -> io::Result<()> {
        if let Err(refusal) = fs::rename(&self.path, target) {
            // No rename puts a folder in a file's place, nor on Windows replaces a read-only file.
            let is_file_or_link = fs::symlink_metadata(target).is_ok_and(|old| !old.is_dir());
            if !is_file_or_link {
                return Err(refusal);
            }
            self.replace_in_two_steps(target)?;
        }
        mem::take(&mut self.path);
        Ok(())
    }

    fn replace_in_two_steps(&self, target: &Path) -> io::Result<()> {
        let old = unique_name::move_aside(target, target.parent().unwrap_or(target))?;
        let Err(cause) = fs::rename(&self.path, target) else {
            let _ = platform::unlink(&old);
            return Ok(());
        };
        if fs::rename(&old, target).is_err() {
            let cause_and_place = format!("{cause}; the old entry is now at {}", old.display());
            return Err(io::Error::new(cause.kind(), cause_and_place));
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

/// Writes a file so that no reader sees a part of it, even if the process is killed.
pub fn write(path: &Path, mut contents: &[u8]) -> Result<()> {
    let dir = path.parent().unwrap_or(path);
    let temp = TempEntry::file(dir, &mut contents).context("write", path)?;
    temp.persist(path).context("write", path)
}
