//! The rules for leaving out and renaming entries in a copy.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::skips::Skips;
use datadir_fs::{message, platform};

#[derive(Clone, Debug, Default)]
pub(crate) struct NameRules {
    pub skips: Skips,
    /// Pairs of an old file name and a new one. They apply at any depth.
    pub renames: Vec<(OsString, OsString)>,
}

impl NameRules {
    /// Adds a rename, which replaces any earlier rename of `from`.
    pub fn rename(&mut self, from: &OsStr, to: &OsStr) -> Result<()> {
        let refuse = |why: &str| {
            Err(Error::usage(message!(
                "cannot rename {from} to {to}: {why}",
                from = format!("{from:?}"),
                to = format!("{to:?}")
            )))
        };
        if !is_one_name(from) || !is_one_name(to) {
            return refuse(
                "`rename` matches file names at any depth, so each name must be a single path component",
            );
        }
        if let Some(problem) = platform::name_problem(to) {
            return refuse(problem);
        }
        self.renames.retain(|(earlier, _)| earlier != from);
        self.renames.push((from.to_owned(), to.to_owned()));
        Ok(())
    }

    pub fn new_name<'a>(&'a self, name: &'a OsStr) -> &'a OsStr {
        for (from, to) in &self.renames {
            if from == name {
                return to;
            }
        }
        name
    }

    pub(super) fn new_path(&self, path: &Path) -> PathBuf {
        path.iter().map(|name| self.new_name(name)).collect()
    }
}

fn is_one_name(name: &OsStr) -> bool {
    Path::new(name).file_name() == Some(name)
}
