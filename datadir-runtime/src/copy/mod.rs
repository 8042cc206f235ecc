//! The tree copy: list the source, decide about what is in the way, then write.
//!
//! No file is written until the first two steps have found no fault.
//!
//! It is not fs_extra's copy, which turns links into files and fails on names that are not UTF-8.

mod conflicts;
mod names;
mod on_existing;
#[cfg(feature = "golden")]
pub(crate) mod origins;
mod plan;
mod symlinks;
mod tree_copy;
mod write;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use conflicts::{Overwritten, first_edit};
use datadir_fs::error::{Context, Result};
pub(crate) use names::NameRules;
pub use on_existing::OnDuplicate;
pub(crate) use on_existing::OnExisting;
use plan::{PlannedEntry, TreeLister};
pub(crate) use symlinks::CheckedInDirs;
pub(crate) use tree_copy::TreeCopy;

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
            fs::create_dir_all(parent).context("create the directory", parent)?;
        }
        #[cfg(feature = "golden")]
        origins::record(self.dest, self.source)?;
        write::all(&steps)?;
        Ok(overwritten)
    }
}
