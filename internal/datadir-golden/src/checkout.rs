//! The checkout as comparisons and recordings see it: during a review, with the run's pending changes.
//!
//! ```text
//! <journal>/pending/written/<path>   each file and link that a change would write
//! <journal>/pending/removed/<path>   an empty file for each one that it would remove
//! <journal>/pending/changes/         one description for each change
//! ```

use std::path::{Component, Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::key::Key;
use datadir_fs::paths;
use datadir_fs::skips::Skips;
use datadir_fs::symlink_tree::SymlinkTree;

use crate::test::{Mode, Test};
use crate::trees::{self, Leaves, Links};

pub(crate) struct Checkout {
    symlink_tree: SymlinkTree<'static>,
    pub pending: Option<PendingDir>,
}

pub(crate) struct FoundEntry {
    /// The search folder that holds the entry.
    pub dir: PathBuf,
    /// Where to read it.
    pub contents: PathBuf,
}

pub(crate) struct PendingDir {
    top: PathBuf,
    /// Its real path.
    pub workspace: PathBuf,
}

impl PendingDir {
    pub fn new(journal: &Path, workspace: &Path) -> Self {
        Self { top: workspace.join(journal).join("pending"), workspace: paths::resolve(workspace) }
    }

    pub fn changes(&self) -> PathBuf {
        self.top.join("changes")
    }

    pub fn written(&self, real: &Path) -> PathBuf {
        self.mirror("written", real)
    }

    pub fn removed(&self, real: &Path) -> PathBuf {
        self.mirror("removed", real)
    }

    fn mirror(&self, dir: &str, real: &Path) -> PathBuf {
        let mut path = self.top.join(dir);
        match real.strip_prefix(&self.workspace) {
            Ok(within) => path.extend([Path::new("inside"), within]),
            Err(_) => {
                path.push("outside");
                path.extend(real.components().filter(|part| matches!(part, Component::Normal(_))));
            }
        }
        path
    }
}

impl Checkout {
    pub fn of(test: &Test) -> Self {
        let pending = match test.settings.mode {
            Mode::Review { journal } => Some(PendingDir::new(journal, test.workspace)),
            Mode::Compare | Mode::Update => None,
        };
        Self { symlink_tree: test.symlink_tree(), pending }
    }

    /// The entry for `key` in the first of these folders that has one.
    pub fn find(&self, dirs: &[PathBuf], key: &Key) -> Result<Option<FoundEntry>> {
        for dir in dirs {
            if let Some(contents) = self.find_in(dir, key)? {
                return Ok(Some(FoundEntry { dir: dir.clone(), contents }));
            }
        }
        Ok(None)
    }

    fn find_in(&self, dir: &Path, key: &Key) -> Result<Option<PathBuf>> {
        let Some(pending) = &self.pending else { return key.find_in(dir) };
        let path = dir.join(key.path());
        // The entry itself, and then what it links to.
        for real in [paths::resolve_parent(&path), paths::resolve(&path)] {
            let written = pending.written(&real);
            if datadir_fs::entry_metadata(&written)?.is_some() {
                return Ok(Some(written));
            }
            if pending.removed(&real).is_file() {
                return Ok(None);
            }
        }
        key.find_in(dir)
    }

    /// The files and links of a stored tree, as they would be with the run's pending changes.
    pub fn leaves(&self, top: &Path, skips: &Skips) -> Result<Leaves> {
        let list = |top: &Path| trees::leaves(top, skips, Links::AsCompared(self.symlink_tree));
        let Some(pending) = &self.pending else { return list(top) };
        let real = paths::resolve(top);
        let written = pending.written(&real);
        let removed = pending.removed(&real);
        let is_only_pending = written.exists() && !top.is_dir();
        let mut leaves = if is_only_pending { Leaves::new() } else { list(top)? };
        if removed.is_dir() {
            for path in list(&removed)?.keys() {
                leaves.remove(path);
            }
        }
        if written.exists() {
            leaves.extend(list(&written)?);
        }
        Ok(leaves)
    }
}
