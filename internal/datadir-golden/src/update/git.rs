//! Asks Git which new files it would ignore. Only Git knows all its settings, and what it tracks.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use datadir_fs::git::Repository;
use datadir_fs::message::Message;
use datadir_fs::{message, paths};

use super::change::Change;

/// Of the files that some changes would create, those that a clone would lack.
pub struct IgnoredFiles {
    real_paths: HashSet<PathBuf>,
}

impl IgnoredFiles {
    /// Call it before the changes are stored. It runs Git at most twice for each repository, however
    /// many they are. Where Git is absent or fails, nothing counts as ignored.
    pub fn among<'a>(changes: impl IntoIterator<Item = &'a Change<'a>>) -> Self {
        let mut by_repository: HashMap<Repository, Vec<PathBuf>> = HashMap::new();
        for change in changes {
            let entry = paths::resolve_parent(&change.entry);
            if let Some(repository) = Repository::containing(&entry) {
                by_repository.entry(repository).or_default().extend(new_files(change));
            }
        }
        let mut real_paths = HashSet::new();
        for (repository, files) in by_repository {
            real_paths.extend(repository.ignored(&files));
        }
        Self { real_paths }
    }

    /// The text of the warning for one of the changes. It does not name the test.
    pub fn warning(&self, change: &Change) -> Option<Message> {
        let entry = paths::resolve_parent(&change.entry);
        let targets = change.writes().map(|edit| edit.target(&entry));
        let ignored: Vec<PathBuf> = targets.filter(|file| self.real_paths.contains(file)).collect();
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

/// Their real paths. Those below a `.gitignore` that the change itself edits are left out: Git cannot
/// tell yet, and storing such a file has a notice of its own.
fn new_files(change: &Change) -> Vec<PathBuf> {
    let entry = paths::resolve_parent(&change.entry);
    let new_rules = change.edits.iter().filter(|edit| edit.path.ends_with(".gitignore"));
    let undecided: HashSet<&Path> = new_rules.filter_map(|edit| edit.path.parent()).collect();
    let mut files = Vec::new();
    for edit in change.writes() {
        let file = edit.target(&entry);
        let is_undecided = edit.path.ancestors().any(|dir| undecided.contains(dir));
        if !is_undecided && file.symlink_metadata().is_err() {
            files.push(file);
        }
    }
    files
}
