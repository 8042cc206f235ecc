//! Recognizes a package that is a symlink tree, such as Bazel's runfiles. A symlink tree has real
//! directories, and a symlink in place of each file.
//!
//! An absolute symlink *mirrors* its target if the target ends with the symlink's own path within
//! the package. For example, in the package `/tree`, the symlink
//! `/tree/tests/a.txt -> /real/tests/a.txt` mirrors its target, because both paths end with
//! `tests/a.txt`. datadir treats such a symlink as if it were the entry that it points to.

use std::fs;
use std::path::{Path, PathBuf};

use crate::paths;

/// A package that may or may not be a symlink tree.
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
    /// If the original is itself a symlink, returns the path that it points to. An absolute path
    /// inside the original package or workspace is moved into the symlink tree, so `/real/b.txt`
    /// becomes `/tree/b.txt`.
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
