//! The command's own directory inside Cargo's target directory.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use datadir_common::hash;
use tempfile::{NamedTempFile, TempDir};

use crate::terminal;
use crate::workspace::Workspace;

/// The name of the file that marks a directory as a cache.
pub const CACHE_TAG: &str = "CACHEDIR.TAG";
const TEMP_PREFIX: &str = "scratch-";

/// The directory that holds one workspace's journals and pending changes. It is locked against
/// other processes for as long as this value exists.
pub struct StateDir {
    dir: PathBuf,
    _lock: File,
}

impl StateDir {
    /// Creates and locks the directory, waiting for any other process that holds the lock.
    pub fn lock(workspace: &Workspace) -> Result<Self> {
        let target = &workspace.build_dirs[0];
        create_target_dir(target)
            .with_context(|| format!("failed to create {}", target.display()))?;
        // Several workspaces can share one target directory, so each gets its own subdirectory.
        let real = fs::canonicalize(&workspace.dir)?;
        let name = format!("{:016x}", hash::of_bytes(real.as_os_str().as_encoded_bytes()));
        let dir = target.join("cargo-datadir").join(name);
        Self::lock_dir(&dir).with_context(|| format!("failed to open {}", dir.display()))
    }

    fn lock_dir(dir: &Path) -> io::Result<Self> {
        fs::create_dir_all(dir)?;
        let lock = File::create(dir.join("lock"))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                terminal::status("Blocking", "waiting for another `cargo datadir` to finish");
                lock.lock()?;
            }
            // Like Cargo, continue without a lock if the file system does not support locks.
            Ok(()) | Err(TryLockError::Error(_)) => {}
        }
        for entry in fs::read_dir(dir)? {
            let entry = entry?;
            if entry.file_name().to_string_lossy().starts_with(TEMP_PREFIX) {
                // An interrupted command left this behind. Removing it can fail if a test is still
                // writing to it, and then a later command tries again.
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        Ok(Self { dir: dir.to_owned(), _lock: lock })
    }

    pub fn temp_dir(&self) -> Result<TempDir> {
        TempDir::with_prefix_in(TEMP_PREFIX, &self.dir)
            .context("failed to create a temporary directory")
    }

    /// Returns the directory that holds the last review's journals and pending changes. It may not
    /// exist.
    pub fn review_dir(&self) -> PathBuf {
        self.dir.join("review")
    }

    /// Creates a file for the list of paths that `unused --delete` removed. Earlier lists are kept,
    /// because the user may still run a restore command that refers to one.
    pub fn new_deleted_list(&self) -> Result<PathBuf> {
        let file = NamedTempFile::with_prefix_in("deleted-", &self.dir)
            .with_context(|| format!("failed to create a file in {}", self.dir.display()))?;
        Ok(file.into_temp_path().keep()?)
    }

    pub fn replace_review(&self, new: TempDir) -> Result<()> {
        self.remove_review()?;
        fs::rename(new.path(), self.review_dir()).context("failed to save the pending changes")
    }

    /// Removes the last review. The directory is renamed first, so that an interruption cannot
    /// leave half a review behind.
    pub fn remove_review(&self) -> Result<()> {
        let trash = self.temp_dir()?;
        match fs::rename(self.review_dir(), trash.path().join("old")) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => {
                result.and_then(|()| trash.close()).context("failed to remove the pending changes")
            }
        }
    }
}

/// Creates the target directory with a `CACHEDIR.TAG` file, which tells backup tools to skip it.
/// Cargo adds that file only to a directory that it creates itself.
fn create_target_dir(target: &Path) -> io::Result<()> {
    if target.exists() {
        return Ok(());
    }
    fs::create_dir_all(target)?;
    let tag = "Signature: 8a477f597d28d172789f06886806bc55\n\
               # This directory is a cache: see https://bford.info/cachedir/\n";
    fs::write(target.join(CACHE_TAG), tag)
}
