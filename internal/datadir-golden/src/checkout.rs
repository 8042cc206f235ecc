//! Reads golden files and recordings from the checkout. During a review, the run's pending changes
//! are visible as if they had been applied.
//!
//! Pending changes are stored in this layout:
//!
//! ```text
//! <journal>/pending/written/<path>   each file and symlink that a change would write
//! <journal>/pending/removed/<path>   an empty file for each one that a change would remove
//! <journal>/pending/changes/         one description for each change
//! ```
//!
//! `<path>` starts with `inside/` for a file in the workspace, and with `outside/` for any other.

use std::path::{Component, Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::key::Key;
use datadir_fs::paths;
use datadir_fs::skips::Skips;
use datadir_fs::symlink_tree::SymlinkTree;

use crate::test_info::{Mode, TestInfo};
use crate::trees::{self, FileMap, SymlinkMode};

/// A view of the checked-in files that includes the pending changes of the current review.
pub(crate) struct Checkout {
    symlink_tree: SymlinkTree<'static>,
    /// The directory of pending changes, if this run is a review.
    pub pending: Option<PendingDir>,
}

/// An entry that was found in one of the search directories.
pub(crate) struct FoundEntry {
    /// The search directory that contains the entry.
    pub dir: PathBuf,
    /// The path from which to read the entry. In a review, this may be the pending version.
    pub read_path: PathBuf,
}

/// The directory in which a review stores its pending changes.
pub(crate) struct PendingDir {
    root: PathBuf,
    /// The canonical path of the workspace root.
    pub workspace: PathBuf,
}

impl PendingDir {
    pub fn new(journal: &Path, workspace: &Path) -> Self {
        Self { root: workspace.join(journal).join("pending"), workspace: paths::resolve(workspace) }
    }

    /// Returns the directory that contains a description of each change.
    pub fn changes(&self) -> PathBuf {
        self.root.join("changes")
    }

    /// Returns the path at which the pending contents of a checked-in file are stored.
    pub fn written(&self, canonical: &Path) -> PathBuf {
        self.path_in("written", canonical)
    }

    /// Returns the path of the marker that records the pending removal of a checked-in file.
    pub fn removed(&self, canonical: &Path) -> PathBuf {
        self.path_in("removed", canonical)
    }

    /// Maps a canonical path to a path in the subdirectory `dir`. Paths inside and outside the
    /// workspace are kept separate.
    fn path_in(&self, dir: &str, canonical: &Path) -> PathBuf {
        let mut path = self.root.join(dir);
        match canonical.strip_prefix(&self.workspace) {
            Ok(relative) => path.extend([Path::new("inside"), relative]),
            Err(_) => {
                path.push("outside");
                path.extend(
                    canonical.components().filter(|part| matches!(part, Component::Normal(_))),
                );
            }
        }
        path
    }
}

impl Checkout {
    pub fn of(test: &TestInfo) -> Self {
        let pending = match test.settings.mode {
            Mode::Review { journal } => Some(PendingDir::new(journal, test.workspace)),
            Mode::Compare | Mode::Update => None,
        };
        Self { symlink_tree: test.symlink_tree(), pending }
    }

    /// Returns the entry for `key` in the first of `dirs` that has one.
    pub fn find(&self, dirs: &[PathBuf], key: &Key) -> Result<Option<FoundEntry>> {
        for dir in dirs {
            if let Some(read_path) = self.find_in(dir, key)? {
                return Ok(Some(FoundEntry { dir: dir.clone(), read_path }));
            }
        }
        Ok(None)
    }

    fn find_in(&self, dir: &Path, key: &Key) -> Result<Option<PathBuf>> {
        let Some(pending) = &self.pending else { return key.find_in(dir) };
        let path = dir.join(key.path());
        // Check the entry itself first, and then its target if it is a symlink.
        for canonical in [paths::resolve_parent(&path), paths::resolve(&path)] {
            let written = pending.written(&canonical);
            if datadir_fs::entry_metadata(&written)?.is_some() {
                return Ok(Some(written));
            }
            if pending.removed(&canonical).is_file() {
                return Ok(None);
            }
        }
        key.find_in(dir)
    }

    /// Lists the files and symlinks of a golden tree, with the run's pending changes applied.
    pub fn list_files(&self, root: &Path, skips: &Skips) -> Result<FileMap> {
        let list = |root: &Path| {
            trees::list_files(root, skips, SymlinkMode::Normalized(self.symlink_tree))
        };
        let Some(pending) = &self.pending else { return list(root) };
        let canonical = paths::resolve(root);
        let written = pending.written(&canonical);
        let removed = pending.removed(&canonical);
        let is_only_pending = written.exists() && !root.is_dir();
        let stored = if is_only_pending { FileMap::new() } else { list(root)? };
        let removed = if removed.is_dir() { list(&removed)? } else { FileMap::new() };
        let mut files = if written.exists() { list(&written)? } else { FileMap::new() };
        for (path, info) in stored {
            if !removed.contains_key(&path) && !files.contains_key(&path) {
                files.insert(path, info);
            }
        }
        Ok(files)
    }
}
