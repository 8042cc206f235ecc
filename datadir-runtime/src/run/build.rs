//! The code that `once` and `cached` share for building a directory.

use std::cell::RefCell;
use std::fs;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use datadir_common::hash;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::lock::Lock;
use datadir_fs::{message, paths, platform, remove};

thread_local! {
    /// The lock files that this thread holds while it runs a builder. Waiting for one of them again
    /// would deadlock.
    static HELD_LOCKS: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

/// A closure that fills a directory. If it used data that is missing from the checkout, such as an
/// unfetched Git LFS file, it returns what is missing.
pub(crate) type Builder<'a> = Box<dyn FnOnce(&Path) -> Option<Incomplete> + 'a>;

/// The name of a shared directory, which is unique within its package.
pub(crate) struct SharedName<'a> {
    name: &'a str,
    /// The canonical path of the package.
    pub(super) package: PathBuf,
    /// A file name that is valid on every platform, and unique even if the file system ignores
    /// case.
    pub(super) file_name: String,
}

/// An exclusive lock for building one shared directory.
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

    /// Waits until nobody else is building this name. Returns an error if this thread is building
    /// it.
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

/// Runs the builder in a new, empty `dir`, and makes the files read-only. The caller must record
/// that the directory is complete.
pub(super) fn fill(dir: &Path, builder: Builder) -> Result<Option<Incomplete>> {
    // Remove anything that a killed builder left behind.
    remove::all(dir).context("remove", dir)?;
    fs::create_dir(dir).context("create the directory", dir)?;
    match panic::catch_unwind(AssertUnwindSafe(|| builder(dir))) {
        Ok(incomplete) => make_files_read_only(dir).map(|()| incomplete),
        Err(payload) => {
            let _ = remove::all(dir);
            panic::resume_unwind(payload)
        }
    }
}

/// Makes the files read-only. Directories stay writable, or `cargo clean` could not remove them.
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
        // Skip a hard link, because it shares its permissions with a file that may be the user's.
        } else if metadata.is_file() && !platform::has_hard_links(&path, &metadata) {
            let mut permissions = metadata.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions).context("change the permissions of", &path)?;
        }
    }
    Ok(())
}
