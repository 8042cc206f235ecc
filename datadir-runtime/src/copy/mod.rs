//! The tree copy: list the source, decide about what is in the way, then write.
//!
//! No file is written until the first two steps have found no fault.
//!
//! It is not fs_extra's copy, which turns links into files and fails on names that are not UTF-8.

mod conflicts;
mod names;
mod on_duplicate;
#[cfg(feature = "golden")]
pub(crate) mod origins;
mod plan;
mod symlinks;
mod write;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use conflicts::{OnExisting, Overwritten, first_edit};
use datadir_fs::error::{Context, Result};
pub(crate) use names::NameRules;
pub use on_duplicate::OnDuplicate;
use plan::{PlannedEntry, TreeLister};
pub(crate) use symlinks::CheckedInDirs;

/// One copy, of a file or a folder, to the path that the copy is to have.
pub(crate) struct TreeCopy<'a> {
    pub source: &'a Path,
    /// Absolute, with no link among its parents. For a merge, those that are missing are made.
    pub dest: &'a Path,
    pub names: &'a NameRules,
    pub checked_in: Option<CheckedInDirs<'a>>,
    pub existing: OnExisting<'a>,
}

impl TreeCopy<'_> {
    pub fn run(&self) -> Result<Overwritten> {
        self.write(&TreeLister::new(self).list()?)
    }

    /// Copies a link as the copy of a folder around it would, given that folder and its copy.
    pub fn run_for_link_in(&self, dir: &Path, copy: PathBuf) -> Result<Overwritten> {
        self.write(&TreeLister::new(self).list_link_in(dir, copy)?)
    }

    fn write(&self, entries: &[PlannedEntry]) -> Result<Overwritten> {
        let (steps, overwritten) = conflicts::settle(entries, self.existing)?;
        if let OnExisting::Merge(_) = self.existing {
            let parent = self.dest.parent().unwrap_or(self.dest);
            fs::create_dir_all(parent).context("make the folder", parent)?;
        }
        #[cfg(feature = "golden")]
        origins::record(self.dest, self.source)?;
        write::all(&steps)?;
        Ok(overwritten)
    }
}
