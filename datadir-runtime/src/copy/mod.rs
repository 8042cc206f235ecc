//! Copies a file or a directory tree. This module knows nothing about tests.
//!
//! A copy has three steps, and no file is created or replaced unless the first two succeed:
//!
//! 1. `listing` lists the entries of the source, and asks `symlinks` what to do with each symlink.
//! 2. `conflicts` compares that list with what already exists at the destination. When it restores
//!    a test's copy, it first resets the permissions of each directory, so that it can look inside.
//! 3. `write` creates the entries.
//!
//! fs_extra's copy is not used, because it turns symlinks into files and fails on names that are
//! not UTF-8.

mod conflicts;
mod listing;
mod names;
mod on_existing;
#[cfg(feature = "golden")]
pub(crate) mod origins;
mod symlinks;
mod tree_copy;
mod write;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use conflicts::{Overwritten, first_edit};
use datadir_fs::error::{Context, Result};
use listing::{PlannedEntry, TreeLister};
pub(crate) use names::NameRules;
pub use on_existing::OnDuplicate;
pub(crate) use on_existing::OnExisting;
pub(crate) use symlinks::CheckedInDirs;
pub(crate) use tree_copy::TreeCopy;

impl TreeCopy<'_> {
    /// Makes the copy, and reports which existing entries were changed or missing beforehand.
    pub fn run(&self) -> Result<Overwritten> {
        self.write(&TreeLister::new(self).list()?)
    }

    /// Copies one symlink that is inside `dir`. The new symlink is the same as if all of `dir` had
    /// been copied to `dir_dest`.
    pub fn run_for_symlink_in(&self, dir: &Path, dir_dest: PathBuf) -> Result<Overwritten> {
        self.write(&TreeLister::new(self).list_symlink_in(dir, dir_dest)?)
    }

    fn write(&self, entries: &[PlannedEntry]) -> Result<Overwritten> {
        let (steps, overwritten) = conflicts::resolve(entries, self.existing)?;
        if let OnExisting::Merge(_) = self.existing {
            let parent = self.dest.parent().unwrap_or(self.dest);
            fs::create_dir_all(parent).context("create the directory", parent)?;
        }
        #[cfg(feature = "golden")]
        origins::record(self.dest, self.source)?;
        write::all(&steps)?;
        Ok(overwritten)
    }
}
