//! The tree copy: list the source, decide about what is in the way, then write.
//!
//! No file is written until the first two steps have found no fault.

mod clash;
mod copier;
mod link;
mod plan;
mod write;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub(crate) use clash::{Existing, Found};
pub use copier::{Copier, OnDuplicate};

use crate::error::{Context, Error, Result};

/// One copy, of a file or a folder, to the path that the copy is to have.
pub(crate) struct Job<'a> {
    pub source: &'a Path,
    /// Absolute, with no link among its parents. For a merge, those that are missing are made.
    pub dest: &'a Path,
    pub names: &'a NameRules,
    /// Real paths of the folders that no link in the copy may lead into.
    pub protected: &'a dyn Fn() -> Vec<PathBuf>,
    pub existing: Existing<'a>,
}

impl Job<'_> {
    pub fn run(&self) -> Result<Found> {
        let entries = plan::list(self)?;
        let (steps, found) = clash::settle(&entries, self.existing)?;
        if let (Existing::Merge(_), Some(parent)) = (self.existing, self.dest.parent())
            && !parent.is_dir()
        {
            std::fs::create_dir_all(parent).context("make the folder", parent)?;
        }
        write::all(&steps)?;
        Ok(found)
    }
}

/// Which entries are left out or renamed, by name, at any depth.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameRules {
    skips: Vec<glob::Pattern>,
    renames: Vec<(OsString, OsString)>,
}

impl NameRules {
    pub fn skip(&mut self, pattern: &str) -> Result<()> {
        let refuse = |why: &str| Error::refusal(format!("cannot skip {pattern:?}: {why}"));
        if pattern.is_empty() || pattern.contains(std::path::is_separator) {
            return Err(refuse(
                "`skip` goes by an entry's name, at any depth, so give one name with no `/`",
            ));
        }
        self.skips.push(glob::Pattern::new(pattern).map_err(|error| refuse(error.msg))?);
        Ok(())
    }

    pub fn rename(&mut self, from: &OsStr, to: &OsStr) -> Result<()> {
        let refuse =
            |why: &str| Err(Error::refusal(format!("cannot rename {from:?} to {to:?}: {why}")));
        if [from, to].iter().any(|&name| Path::new(name).file_name() != Some(name)) {
            return refuse(
                "`rename` goes by an entry's name, at any depth, so give two names with no `/`",
            );
        }
        if let Some(problem) = crate::platform::name_problem(to) {
            return refuse(problem);
        }
        self.renames.retain(|(earlier, _)| earlier != from);
        self.renames.push((from.to_owned(), to.to_owned()));
        Ok(())
    }

    pub fn skips(&self, name: &OsStr) -> bool {
        !self.skips.is_empty()
            && self.skips.iter().any(|pattern| pattern.matches(&name.to_string_lossy()))
    }

    fn new_name<'a>(&'a self, name: &'a OsStr) -> &'a OsStr {
        for (from, to) in &self.renames {
            if from == name {
                return to;
            }
        }
        name
    }

    fn new_path(&self, path: &Path) -> PathBuf {
        path.iter().map(|name| self.new_name(name)).collect()
    }
}
