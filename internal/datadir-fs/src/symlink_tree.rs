//! Recognizes a package that is a symlink tree, such as Bazel's runfiles. A symlink tree has real
//! directories, and a symlink in place of each file.
//!
//! An absolute symlink *mirrors* its target if the target ends with the symlink's own path within
//! the package. For example, in the package `/tree`, a symlink at `/tree/tests/a.txt` mirrors
//! `/real/tests/a.txt`. datadir treats such a symlink as if it were the entry that it points to.

use std::fs;
use std::path::{Path, PathBuf};

use crate::paths;

/// The directories that may be the root of a symlink tree.
#[derive(Clone, Copy)]
pub struct SymlinkTree<'a> {
    /// The absolute path of the package directory.
    pub package: &'a Path,
    /// The absolute path of the workspace root. It is needed for data outside the package, as with
    /// `root = "../fixtures"`.
    pub workspace: &'a Path,
}

/// An entry that a symlink in a symlink tree mirrors.
pub struct MirroredEntry {
    /// The path of the original entry, which may itself be a symlink.
    pub original: PathBuf,
    /// The package or workspace that contains the original.
    original_root: PathBuf,
    /// The package or workspace that contains the mirroring symlink.
    tree_root: PathBuf,
}

impl MirroredEntry {
    /// Returns the target of the original, or `None` if the original is not a symlink. An absolute
    /// target inside the original package or workspace is translated into the symlink tree.
    pub fn symlink_target(&self) -> Option<PathBuf> {
        let target = fs::read_link(&self.original).ok()?;
        Some(paths::rebase(&target, &self.original_root, &self.tree_root).unwrap_or(target))
    }
}

impl SymlinkTree<'_> {
    /// Returns the entry that `symlink` mirrors, or `None` if it is not a symlink or does not
    /// mirror its target.
    pub fn mirrored_entry(self, symlink: &Path) -> Option<MirroredEntry> {
        let original = fs::read_link(symlink).ok()?;
        if !original.has_root() {
            return None;
        }
        let symlink = paths::resolve_parent(symlink);
        let roots = [paths::resolve(self.package), paths::resolve(self.workspace)];
        let tree_root = roots.into_iter().find(|root| symlink.starts_with(root))?;
        let relative = symlink.strip_prefix(&tree_root).ok()?;
        let points_to_itself = paths::resolve_parent(&original) == symlink;
        if !original.ends_with(relative) || points_to_itself {
            return None;
        }
        let original_root = original.ancestors().nth(relative.iter().count())?.to_owned();
        Some(MirroredEntry { original, original_root, tree_root })
    }
}
