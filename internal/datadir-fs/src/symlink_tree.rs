//! Packages that are a link farm, as Bazel makes them: real folders, and a link for each file.
//!
//! An absolute link whose target ends in the link's own path within the package is a *stand-in*:
//! `farm/tests/a.txt` linking to `/real/tests/a.txt` stands for that file, and is not test data
//! that happens to be a link.

use std::fs;
use std::path::{Path, PathBuf};

use crate::paths;

/// The folders that may be the top of a farm. Both are absolute.
#[derive(Clone, Copy)]
pub struct SymlinkTree<'a> {
    pub package: &'a Path,
    /// For data outside the package, as with `root = "../fixtures"`.
    pub workspace: &'a Path,
}

pub struct MirroredEntry {
    /// The entry that the link stands for. It may itself be a link.
    pub original: PathBuf,
    /// The package or workspace that the original is in.
    real_root: PathBuf,
    /// The one that the link is in.
    tree_root: PathBuf,
}

impl MirroredEntry {
    /// If the original is a link: its text, as it would read in the farm.
    pub fn symlink_target(&self) -> Option<PathBuf> {
        let text = fs::read_link(&self.original).ok()?;
        Some(paths::rebase(&text, &self.real_root, &self.tree_root).unwrap_or(text))
    }
}

impl SymlinkTree<'_> {
    pub fn mirrored_entry(self, link: &Path) -> Option<MirroredEntry> {
        let original = fs::read_link(link).ok()?;
        if !original.has_root() {
            return None;
        }
        let link = paths::resolve_parent(link);
        let tops = [paths::resolve(self.package), paths::resolve(self.workspace)];
        let tree_root = tops.into_iter().find(|top| link.starts_with(top))?;
        let within = link.strip_prefix(&tree_root).ok()?;
        let links_to_itself = paths::resolve_parent(&original) == link;
        if !original.ends_with(within) || links_to_itself {
            return None;
        }
        let real_root = original.ancestors().nth(within.iter().count())?.to_owned();
        Some(MirroredEntry { original, real_root, tree_root })
    }
}
