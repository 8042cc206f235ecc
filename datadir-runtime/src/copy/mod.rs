//! The tree copy: list the source, decide about what is in the way, then write.
//!
//! No file is written until the first two steps have found no fault.

mod clash;
mod copier;
mod link;
mod names;
mod plan;
mod write;

use std::path::{Path, PathBuf};

pub use clash::OnDuplicate;
pub(crate) use clash::{Discarded, Existing, first_edit};
pub use copier::Copier;
pub(crate) use link::Surroundings;
pub(crate) use names::NameRules;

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
        self.write(&self.planner().list()?)
    }

    /// Copies a link as the copy of a folder around it would. `folder` is that one's source and copy.
    pub fn run_for_link_in(&self, folder: (&Path, PathBuf)) -> Result<Discarded> {
        self.write(&self.planner().list_link_in(folder)?)
    }

    fn planner(&self) -> plan::Planner<'_> {
        plan::Planner::new(self.source, self.dest, self.names, self.surroundings)
    }

    fn write(&self, entries: &[plan::PlannedEntry]) -> Result<Discarded> {
        let (steps, discarded) = clash::settle(entries, self.existing)?;
        if let (Existing::Merge(_), Some(parent)) = (self.existing, self.dest.parent())
            && !parent.is_dir()
        {
            std::fs::create_dir_all(parent).context("make the folder", parent)?;
        }
        let source = std::path::absolute(self.source).unwrap_or_else(|_| self.source.to_owned());
        sync::lock(&COPY_ORIGINS).insert((self.dest.to_owned(), source));
        write::all(&steps)?;
        Ok(discarded)
    }
}
