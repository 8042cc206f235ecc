//! The description of one copy.

use std::path::Path;

use super::names::NameRules;
use super::on_existing::OnExisting;
use super::symlinks::CheckedInDirs;

/// One copy, of a file or a folder, to the path that the copy is to have.
pub(crate) struct TreeCopy<'a> {
    pub source: &'a Path,
    /// Absolute, with no link among its parents. For a merge, those that are missing are made.
    pub dest: &'a Path,
    pub names: &'a NameRules,
    pub checked_in: Option<CheckedInDirs<'a>>,
    pub existing: OnExisting<'a>,
}
