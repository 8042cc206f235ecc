//! Finds out which of the files that an update creates would be ignored by Git.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use datadir_fs::git::Repository;
use datadir_fs::message::Message;
use datadir_fs::{message, paths};

use super::change::Change;

/// The files that a set of changes would create, but that Git ignores. A clone would lack them.
pub struct IgnoredFiles {
    canonical_paths: HashSet<PathBuf>,
}

impl IgnoredFiles {
    /// Finds the ignored files among those that `changes` would create. Call this before the
    /// changes are applied.
    ///
    /// Git runs at most twice per repository, regardless of the number of changes. If Git is not
    /// installed or fails, no file counts as ignored.
    pub fn among(changes: &[Change]) -> Self {
        let mut by_repository: Vec<(Repository, Vec<PathBuf>)> = Vec::new();
        for change in changes {
            let entry = paths::resolve_parent(&change.entry);
            let Some(repository) = Repository::containing(&entry) else { continue };
            match by_repository.iter_mut().find(|(known, _)| *known == repository) {
                Some((_, files)) => files.extend(new_files(change)),
                None => by_repository.push((repository, new_files(change))),
            }
        }
        let mut canonical_paths = HashSet::new();
        for (repository, files) in by_repository {
            canonical_paths.extend(repository.ignored(&files));
        }
        Self { canonical_paths }
    }

    /// Returns the warning for `change` if it creates an ignored file. The text does not include
    /// the name of the test.
    pub fn warning(&self, change: &Change) -> Option<Message> {
        let entry = paths::resolve_parent(&change.entry);
        let dests = change.writes().map(|edit| edit.dest(&entry));
        let ignored: Vec<PathBuf> =
            dests.filter(|file| self.canonical_paths.contains(file)).collect();
        let (file, others) = ignored.split_first()?;
        let more = match others.len() {
            0 => String::new(),
            count => format!(" (and {count} more in that tree)"),
        };
        Some(message!(
            "Git ignores the new file {file}{more}, so a clone would lack it; find the rule with \
             `git check-ignore -v` and narrow it, or use another file name",
            file,
        ))
    }
}

/// Returns the canonical paths of the files that `change` would create.
///
/// Files below a `.gitignore` that the change itself edits are omitted. Git cannot know yet whether
/// they will be ignored, and storing a `.gitignore` prints its own note.
fn new_files(change: &Change) -> Vec<PathBuf> {
    let entry = paths::resolve_parent(&change.entry);
    let new_rules = change.edits.iter().filter(|edit| edit.path.ends_with(".gitignore"));
    let mut undecided = HashSet::new();
    for edit in new_rules {
        undecided.insert(edit.path.parent().unwrap_or(Path::new("")));
    }
    let mut files = Vec::new();
    for edit in change.writes() {
        let file = edit.dest(&entry);
        let is_undecided = edit.path.ancestors().any(|dir| undecided.contains(dir));
        if !is_undecided && file.symlink_metadata().is_err() {
            files.push(file);
        }
    }
    files
}
