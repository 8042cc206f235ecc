//! The tree copy: list the source, decide about what is in the way, then write.
//!
//! No file is written until the first two steps have found no fault.
//!
//! It is not fs_extra's copy, which turns links into files and fails on names that are not UTF-8.

mod clash;
mod link;
mod names;
mod on_duplicate;
mod plan;
mod write;

use std::fs;
use std::path::{self, Path, PathBuf};

pub(crate) use clash::{Discarded, Existing, first_edit};
pub(crate) use link::Surroundings;
pub(crate) use names::NameRules;
pub use on_duplicate::OnDuplicate;
use plan::{PlannedEntry, TreeLister};

use crate::error::{Context, Result};
use crate::state::process::COPY_ORIGINS;
use crate::sync;

/// One copy, of a file or a folder, to the path that the copy is to have.
pub(crate) struct TreeCopy<'a> {
    pub source: &'a Path,
    /// Absolute, with no link among its parents. For a merge, those that are missing are made.
    pub dest: &'a Path,
    pub names: &'a NameRules,
    pub surroundings: Option<Surroundings<'a>>,
    pub existing: Existing<'a>,
}

impl TreeCopy<'_> {
    pub fn run(&self) -> Result<Discarded> {
        self.write(&TreeLister::new(self).list()?)
    }

    /// Copies a link as the copy of a folder around it would, given that folder and its copy.
    pub fn run_for_link_in(&self, folder: &Path, copy: PathBuf) -> Result<Discarded> {
        self.write(&TreeLister::new(self).list_link_in(folder, copy)?)
    }

    fn write(&self, entries: &[PlannedEntry]) -> Result<Discarded> {
        let (steps, discarded) = clash::settle(entries, self.existing)?;
        if let Existing::Merge(_) = self.existing {
            let parent = self.dest.parent().unwrap_or(self.dest);
            fs::create_dir_all(parent).context("make the folder", parent)?;
        }
        let source = path::absolute(self.source).context("copy", self.source)?;
        sync::lock(&COPY_ORIGINS).insert((self.dest.to_owned(), source));
        write::all(&steps)?;
        Ok(discarded)
    }
}
