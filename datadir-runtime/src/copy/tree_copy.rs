//! The description of one copy.

use std::path::Path;

use super::names::NameRules;
use super::on_existing::OnExisting;
use super::symlinks::CheckedInDirs;

/// A request to copy a file or a directory tree.
pub(crate) struct TreeCopy<'a> {
    pub source: &'a Path,
    /// The path that the copy will have. It is absolute, and none of its parents is a symlink. A
    /// merge creates the parents that are missing.
    pub dest: &'a Path,
    pub names: &'a NameRules,
    pub checked_in: Option<CheckedInDirs<'a>>,
    pub existing: OnExisting<'a>,
}
