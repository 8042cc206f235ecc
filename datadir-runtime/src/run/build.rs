//! Building shared data: what `once` and `cached` have in common.

use std::cell::RefCell;
use std::fs;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use datadir_common::hash;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::lock::Lock;
use datadir_fs::{message, paths, platform, remove};

thread_local! {
    /// The lock files that this thread holds while it runs a builder. Waiting for one of them again
    /// would deadlock.
    static HELD_LOCKS: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

pub(crate) type Builder<'a> = Box<dyn FnOnce(&Path) + 'a>;

/// The name of shared data, within its package.
pub(crate) struct SharedName<'a> {
    name: &'a str,
    /// The package's real folder.
    pub(super) package: PathBuf,
    /// Safe on every system, and distinct even where letter case is not.
    pub(super) file_name: String,
}

/// The sole right to build one name.
pub(super) struct BuildLock {
    _lock: Lock,
}

impl<'a> SharedName<'a> {
    pub fn new(name: &'a str, package_dir: &Path) -> Self {
        let package = paths::resolve(package_dir);
        let hash = hash::of_parts(&[paths::bytes(&package), name.as_bytes()]);
        let file_name = format!("{}-{:012x}", paths::safe_name(name, 12), hash >> 16);
        Self { name, package, file_name }
    }

    /// Waits for any other builder of this name, unless that is this very thread.
    pub(super) fn lock(&self, lock_file: &Path) -> Result<BuildLock> {
        if HELD_LOCKS.with_borrow(|held| held.iter().any(|path| path == lock_file)) {
            return Err(Error::usage(message!(
                "the builder of {name} requests {name} itself, so it could never finish",
                name = format!("{:?}", self.name)
            )));
        }
        let lock = Lock::exclusive(lock_file)?;
        HELD_LOCKS.with_borrow_mut(|held| held.push(lock_file.to_owned()));
        Ok(BuildLock { _lock: lock })
    }
}

impl Drop for BuildLock {
    fn drop(&mut self) {
        HELD_LOCKS.with_borrow_mut(Vec::pop);
    }
}

/// Runs the builder in an empty `dir`. The caller notes elsewhere that it finished.
pub(super) fn fill(dir: &Path, builder: Builder) -> Result<()> {
    // What a killed builder left.
    remove::all(dir).context("remove", dir)?;
    fs::create_dir(dir).context("create the directory", dir)?;
    if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| builder(dir))) {
        let _ = remove::all(dir);
        panic::resume_unwind(payload);
    }
    make_files_read_only(dir)
}

/// Folders stay writable, or `cargo clean` could not remove them.
fn make_files_read_only(dir: &Path) -> Result<()> {
    let mut pending = vec![dir.to_owned()];
    while let Some(path) = pending.pop() {
        let metadata = fs::symlink_metadata(&path).context("finish building", &path)?;
        if metadata.is_dir() {
            let writable = platform::writable(&metadata);
            if metadata.permissions() != writable {
                fs::set_permissions(&path, writable).context("change the permissions of", &path)?;
            }
            pending.extend(datadir_fs::list(&path)?);
        // A hard link shares its permissions with a file that may not be ours.
        } else if metadata.is_file() && !platform::has_hard_links(&path, &metadata) {
            let mut permissions = metadata.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions).context("change the permissions of", &path)?;
        }
    }
    Ok(())
}
